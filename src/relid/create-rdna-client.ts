import type { StepUp } from '../engine/types.js';
import { callSafely, reporterFor } from '../protocol/call-safely.js';
import { createBridge, type Objection } from './bridge.js';
import { codeOfError, errorCodes, success } from './codes.js';
import { envelope, loggedOff, type ReplyName, stepUpChallengeMode, stepUpWorkflow } from './envelopes.js';
import { fetchHistory } from './history.js';
import { itemOf } from './items.js';
import { expectArgument, filtersOf, pageOf } from './queries.js';
import { relayAttempts } from './relay-attempts.js';
import { createTapper } from './tapper.js';
import type { FullRdnaClient, RdnaClientOptions } from './types.js';

/** Offers an engine in the shapes of REL-ID's React Native SDK, so that screens written for it run unchanged. */
export function createRdnaClient(stepUp: StepUp, options: RdnaClientOptions = {}): FullRdnaClient {
  const { userID = '', getHistory, onLogOff, words } = options;
  const report = reporterFor(options.onError);
  const bridge = createBridge(report, (error) => codeOfError(error, words));
  const { addListener, call, emit } = bridge;
  const relay = relayAttempts(stepUp, bridge, options, logOff);
  const tapper = createTapper(stepUp, relay, options.getNumber, report);

  function logOff(cause: Parameters<NonNullable<typeof onLogOff>>[0]): void {
    emit('onUserLoggedOff', () => {
      if (onLogOff) callSafely(onLogOff, cause, report);
      return loggedOff(userID);
    });
  }

  /** An answer that comes after its question has ended gets that ending, which closes the app's dialog. */
  const unlessLate = (event: string): Objection =>
    relay.releaseEnding() ? undefined : [errorCodes['not-asked'], `No ${event} is waiting for an answer.`];

  /** Apps read the list before they look at the error, so a failure has an empty one. */
  function reply(name: ReplyName, data: Promise<object>, empty: object): undefined {
    data.then(
      (found) => emit(name, () => envelope(name, success, found)),
      (error) => emit(name, () => envelope(name, codeOfError(error, words), empty)),
    );
  }

  return {
    addListener,

    getNotifications: (count, enterpriseId, index, startDate, endDate, callback) =>
      call(callback, () => {
        const { recordCount, startIndex } = pageOf(count, index);
        // Paged here: the engine holds one list, and a request on an earlier page must stay answerable.
        const listing = stepUp
          .getNotifications(filtersOf({ enterpriseId, startDate, endDate }))
          .then(({ notifications }) => {
            const page = notifications.slice(
              startIndex - 1,
              recordCount ? startIndex - 1 + recordCount : undefined,
            );
            return {
              notifications: page.map(itemOf),
              start: `${startIndex}`,
              count: `${page.length}`,
              total: `${notifications.length}`,
            };
          });
        return reply('onGetNotifications', listing, {
          notifications: [],
          start: `${startIndex}`,
          count: '0',
          total: '0',
        });
      }),

    updateNotification: (id, action, callback) => call(callback, () => tapper.tap(id, action)),

    setPassword: (password, challengeMode, callback) =>
      call(callback, () => {
        expectArgument(
          Number(challengeMode) === stepUpChallengeMode,
          'challengeMode',
          challengeMode,
          '3, notification step-up',
        );
        if (typeof password !== 'string' || password === '')
          return [errorCodes['invalid-options'], 'The password is empty.'];
        return stepUp.setPassword(password) ? undefined : unlessLate('getPassword');
      }),

    setIDVSelfieProcessStartConfirmation: (isConfirm, useBackCamera, idvWorkflow, callback) =>
      call(callback, () => {
        expectArgument(Number(idvWorkflow) === stepUpWorkflow, 'idvWorkflow', idvWorkflow, '9, step-up');
        const camera = useBackCamera === true ? 'back' : 'front';
        return stepUp.setIDVSelfieProcessStartConfirmation(isConfirm, { camera })
          ? undefined
          : unlessLate('getIDVSelfieProcessStartConfirmation');
      }),

    getNotificationHistory: (
      count,
      enterpriseId,
      index,
      startDate,
      endDate,
      status,
      action,
      keyword,
      deviceId,
      callback,
    ) =>
      call(callback, () => {
        if (!getHistory)
          return [errorCodes['no-history'], 'History needs the getHistory option of createRdnaClient.'];
        const filters = filtersOf({ enterpriseId, startDate, endDate, status, action, keyword, deviceId });
        const history = fetchHistory(getHistory, { ...pageOf(count, index), ...filters });
        history.catch(report);
        return reply('onGetNotificationsHistory', history, { total_count: 0, history: [] });
      }),

    logOff: (_userID, callback) =>
      call(callback, () => {
        tapper.abandon();
        logOff('logOff');
        return undefined;
      }),
  };
}
