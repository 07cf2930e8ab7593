import type { AttemptState, StepUp } from '../engine/types.js';
import { actionOf } from '../machines/parts/tap.js';
import { reporterFor } from '../protocol/call-safely.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import type { Outcome } from '../protocol/outcome.js';
import { createBridge, type Objection } from './bridge.js';
import { errorCodes, success } from './codes.js';
import {
  codeOfError,
  envelope,
  itemOf,
  outcomeEnvelope,
  passwordChallenge,
  type ReplyName,
  selfieChallenge,
  stepUpChallengeMode,
  stepUpWorkflow,
} from './envelopes.js';
import { fetchHistory } from './history.js';
import { expectArgument, filtersOf, pageOf } from './queries.js';
import type { RdnaClient, RdnaClientOptions } from './types.js';

/** The app draws these dialogs, and may have hidden one without a word. */
const questions: readonly AttemptState[] = ['passwordPrompt', 'selfieConfirmation'];
/** The platform draws these. They are still on screen, so a repeated tap joins them. */
const prompts: readonly AttemptState[] = ['customCheck', 'deviceAuthentication', 'selfieCapture'];

const notAsked = (event: string): Objection => [
  errorCodes['not-asked'],
  `No ${event} is waiting for an answer.`,
];

/** Offers an engine in the shapes of REL-ID's React Native SDK, so that screens written for it run unchanged. */
export function createRdnaClient(stepUp: StepUp, options: RdnaClientOptions = {}): RdnaClient {
  const { userID = '', getHistory } = options;
  const report = reporterFor(options.onError);
  const { addListener, call, emit } = createBridge(report);
  // The app has moved on from these. It would take their ending for that of its new tap.
  const replaced = new WeakSet<Outcome>();

  stepUp.on('getPassword', (question) => emit('getPassword', () => passwordChallenge(userID, question)));
  stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
    emit('getIDVSelfieProcessStartConfirmation', () => selfieChallenge(userID)),
  );
  stepUp.on('onUpdateNotification', (outcome) =>
    emit('onUpdateNotification', () => (replaced.has(outcome) ? undefined : outcomeEnvelope(outcome))),
  );

  function makeWayFor(id: string, action: string): void {
    const { attempt, notifications } = stepUp.getSnapshot();
    if (!attempt) return;
    const isRepeat = attempt.notification.id === id && attempt.action === action;
    if (!questions.includes(attempt.state) && (isRepeat || !prompts.includes(attempt.state))) return;
    // A tap that cannot start must not cost the attempt in progress.
    const notification = notifications.find((listed) => listed.id === id);
    if (!notification)
      throw new StepUpError('unknown-notification', `No pending notification ${describe(id)}.`);
    actionOf(notification, action);
    if (stepUp.cancel()) replaced.add(stepUp.getSnapshot().outcome as Outcome);
  }

  function reply(name: ReplyName, data: Promise<object>): undefined {
    data.then(
      (found) => emit(name, () => envelope(name, success, found)),
      (error) => emit(name, () => envelope(name, codeOfError(error))),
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
        return reply('onGetNotifications', listing);
      }),

    updateNotification: (id, action, callback) =>
      call(callback, async () => {
        makeWayFor(id, action);
        // Misuse has rejected by now; an outcome comes as an event.
        await Promise.race([stepUp.updateNotification(id, action), undefined]);
        return undefined;
      }),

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
        return stepUp.setPassword(password) ? undefined : notAsked('getPassword');
      }),

    setIDVSelfieProcessStartConfirmation: (isConfirm, useBackCamera, idvWorkflow, callback) =>
      call(callback, () => {
        expectArgument(Number(idvWorkflow) === stepUpWorkflow, 'idvWorkflow', idvWorkflow, '9, step-up');
        const camera = useBackCamera === true ? 'back' : 'front';
        return stepUp.setIDVSelfieProcessStartConfirmation(isConfirm, { camera })
          ? undefined
          : notAsked('getIDVSelfieProcessStartConfirmation');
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
        return reply('onGetNotificationsHistory', history);
      }),
  };
}
