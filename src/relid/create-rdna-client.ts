import type { StepUp } from '../engine/types.js';
import { createErrorReporter } from '../protocol/call-safely.js';
import { readErrorDetail } from '../protocol/error.js';
import { createBridge } from './bridge.js';
import { type Code, errorCodes, errorToCode, notAskedCode, success } from './codes.js';
import { buildEnvelope, type ReplyName, stepUpChallengeMode, stepUpWorkflow } from './envelopes.js';
import { fetchHistory } from './history.js';
import { fetchList } from './list.js';
import { dropEmptyFilters, expectArgument, parsePage } from './queries.js';
import { relayAttempts } from './relay-attempts.js';
import { createSelfieButtons } from './selfie-buttons.js';
import { createSessionEvents } from './session-events.js';
import { createTapHandler } from './tap-handler.js';
import type { CancellableRdnaClient, RdnaCallback, RdnaClientOptions } from './types.js';

/**
 * Wraps an engine in the calls and events of REL-ID's React Native SDK, so that screens written for that SDK run
 * unchanged.
 *
 * @example
 * ```ts
 * import { createRdnaClient } from 'stepup-engine/relid';
 *
 * const RdnaClient = createRdnaClient(stepUp, { userID: account });
 * RdnaClient.addListener('onGetNotifications', ({ response }) => console.log(JSON.parse(response)));
 * RdnaClient.getNotifications(0, '', 1, '', '', ({ error }) => console.log(error.longErrorCode));
 * ```
 */
export function createRdnaClient(stepUp: StepUp, options: RdnaClientOptions = {}): CancellableRdnaClient {
  const { getHistory, waitForList, words } = options;
  const report = createErrorReporter(options.onError);
  const bridge = createBridge(report, (error) => errorToCode(error, words));
  const { addListener, call, emit } = bridge;
  const session = createSessionEvents(bridge, options, report);
  const relay = relayAttempts(stepUp, bridge, session, options, report);
  const taps = createTapHandler(stepUp, relay, options, report);
  const selfie = createSelfieButtons(stepUp, relay, taps, options);

  /** Emits the reply event. A failure carries an empty list, because apps read the list before they check the error. */
  function reply(
    name: ReplyName,
    data: Promise<object>,
    empty: object,
    deferredCallback?: RdnaCallback,
  ): undefined {
    const send = (result: object, failure?: Code) => {
      if (deferredCallback) call(deferredCallback, () => failure);
      emit(name, () => buildEnvelope(name, failure ?? success, result));
    };
    data.then(send, (error) => {
      send(empty, errorToCode(error, words));
      session.emitTimeoutIfSignedOut(readErrorDetail(error));
    });
  }

  return {
    addListener,

    getNotifications(count, enterpriseId, index, startDate, endDate, callback) {
      const onlyRefusal: RdnaCallback = (result) => result.error.longErrorCode !== 0 && callback?.(result);
      call(waitForList ? onlyRefusal : callback, () => {
        const page = parsePage(count, index);
        const list = fetchList(stepUp, dropEmptyFilters({ enterpriseId, startDate, endDate }), page);
        const empty = { notifications: [], start: `${page.startIndex}`, count: '0', total: '0' };
        return reply('onGetNotifications', list, empty, waitForList ? callback : undefined);
      });
    },

    updateNotification: (id, action, callback) => call(callback, () => taps.tap(id, action)),

    cancel: (callback) => call(callback, taps.cancel),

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
        // If the question has already ended, its deferred outcome is emitted now, which closes the app's dialog.
        return stepUp.setPassword(password) || relay.emitDeferredOutcome()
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
        const filters = dropEmptyFilters({
          enterpriseId,
          startDate,
          endDate,
          status,
          action,
          keyword,
          deviceId,
        });
        const history = fetchHistory(getHistory, { ...parsePage(count, index), ...filters });
        history.catch(report);
        return reply('onGetNotificationsHistory', history, { total_count: 0, history: [] });
      }),

    logOff: (_userID, callback) =>
      call(callback, () => {
        taps.abandon();
        session.logOff('logOff');
        return undefined;
      }),
  };
}
