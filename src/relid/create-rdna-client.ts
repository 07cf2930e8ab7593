import type { StepUp } from '../engine/types.js';
import { reporterFor } from '../protocol/call-safely.js';
import { detailOf } from '../protocol/error.js';
import { createBridge } from './bridge.js';
import { type Code, codeOfError, errorCodes, notAskedCode, success } from './codes.js';
import { envelope, type ReplyName, stepUpChallengeMode, stepUpWorkflow } from './envelopes.js';
import { fetchHistory } from './history.js';
import { fetchList } from './list.js';
import { expectArgument, filtersOf, pageOf } from './queries.js';
import { relayAttempts } from './relay-attempts.js';
import { createSelfieButtons } from './selfie-buttons.js';
import { createSessionEvents } from './session-events.js';
import { createTapper } from './tapper.js';
import type { CancellableRdnaClient, RdnaCallback, RdnaClientOptions } from './types.js';

/** Offers an engine in the shapes of REL-ID's React Native SDK, so that screens written for it run unchanged. */
export function createRdnaClient(stepUp: StepUp, options: RdnaClientOptions = {}): CancellableRdnaClient {
  const { getHistory, waitForList, words } = options;
  const report = reporterFor(options.onError);
  const bridge = createBridge(report, (error) => codeOfError(error, words));
  const { addListener, call, emit } = bridge;
  const session = createSessionEvents(bridge, options, report);
  const relay = relayAttempts(stepUp, bridge, session, options, report);
  const tapper = createTapper(stepUp, relay, options, report);
  const selfie = createSelfieButtons(stepUp, relay, tapper, options);

  /** Apps read the list before they look at the error, so a failure has an empty one. */
  function reply(
    name: ReplyName,
    data: Promise<object>,
    empty: object,
    heldCallback?: RdnaCallback,
  ): undefined {
    const send = (result: object, failure?: Code) => {
      if (heldCallback) call(heldCallback, () => failure);
      emit(name, () => envelope(name, failure ?? success, result));
    };
    data.then(send, (error) => {
      send(empty, codeOfError(error, words));
      session.announceIfEnded(detailOf(error));
    });
  }

  return {
    addListener,

    getNotifications(count, enterpriseId, index, startDate, endDate, callback) {
      const onlyRefusal: RdnaCallback = (result) => result.error.longErrorCode !== 0 && callback?.(result);
      call(waitForList ? onlyRefusal : callback, () => {
        const page = pageOf(count, index);
        const list = fetchList(stepUp, filtersOf({ enterpriseId, startDate, endDate }), page);
        const empty = { notifications: [], start: `${page.startIndex}`, count: '0', total: '0' };
        return reply('onGetNotifications', list, empty, waitForList ? callback : undefined);
      });
    },

    updateNotification: (id, action, callback) => call(callback, () => tapper.tap(id, action)),

    cancel: (callback) => call(callback, tapper.cancel),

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
        // A password that comes after its question has ended gets that ending, which closes the app's dialog.
        return stepUp.setPassword(password) || relay.releasePasswordEnding()
          ? undefined
          : notAskedCode('getPassword');
      }),

    setIDVSelfieProcessStartConfirmation: (isConfirm, useBackCamera, idvWorkflow, callback) =>
      call(callback, () => {
        expectArgument(Number(idvWorkflow) === stepUpWorkflow, 'idvWorkflow', idvWorkflow, '9, step-up');
        return isConfirm === true
          ? selfie.capture(useBackCamera === true ? 'back' : 'front')
          : selfie.close();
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
        session.logOff('logOff');
        return undefined;
      }),
  };
}
