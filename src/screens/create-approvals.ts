import { createActor } from 'xstate';
import type { CameraPreview, Guidance } from '../adapters/camera/types.js';
import type { AttemptSnapshot, MethodQuestion, StepUpSnapshot } from '../engine/types.js';
import { callSafely, createErrorReporter } from '../protocol/call-safely.js';
import { StepUpError, throwInvalidOption } from '../protocol/error.js';
import type { Notification } from '../protocol/notification.js';
import { toRecord } from '../protocol/objects.js';
import type { Outcome } from '../protocol/outcome.js';
import { announce } from './announce.js';
import { createCommands } from './commands.js';
import { loadLanguage } from './languages/load-language.js';
import { type NavigationEvent, navigation } from './navigation.js';
import { pacing } from './pacing.js';
import {
  buildDevicesPage,
  buildHistoryPage,
  buildRemovePage,
  buildReportPage,
  buildResultPage,
  buildSetUpPage,
  buildSetUpWait,
} from './pages/account-pages.js';
import { buildAttemptPage, buildNumberPage, buildOutcomePage, countDigits } from './pages/answer-pages.js';
import type { PageDraft, Scene } from './pages/parts.js';
import { buildRequestsPage, type Connection } from './pages/requests-page.js';
import { RequestList } from './request-list.js';
import type { Approvals, ApprovalsOptions, LanguageOptions } from './types.js';
import type { ApprovalsView } from './view.js';
import { createWording } from './wording.js';

const emptyParts = { toolbar: [], cards: [], notices: [], buttons: [] };

/** An outage gets no reply, or a server's error. These replies mean that the verifier is not at this address. */
function isWrongAddress(error: unknown): boolean {
  const { detail, cause } = toRecord(error);
  return detail === 'redirected' || [200, 404, 405].includes(toRecord(cause).status as number);
}

/**
 * Turns the state of an engine and its adapters into what an approvals screen shows and can do. It watches the list
 * until it is disposed of.
 *
 * @example
 * ```ts
 * import { createApprovals, type Page } from 'stepup-engine/screens';
 *
 * declare function draw(page: Page): void;
 *
 * const approvals = createApprovals({ stepUp, client, language: navigator.languages });
 * approvals.subscribe(({ page }) => draw(page));
 * ```
 */
export function createApprovals<Preview extends Guidance = CameraPreview>(
  options: ApprovalsOptions<Preview>,
): Approvals<Preview> {
  const { stepUp, camera, notificationId, clock, onOutcome, tapGuardMs = 500 } = options;
  if (stepUp !== undefined && typeof stepUp?.watch !== 'function')
    throwInvalidOption('stepUp', stepUp, 'the result of createStepUp');
  if (!(tapGuardMs >= 0 && tapGuardMs <= 5000)) throwInvalidOption('tapGuardMs', tapGuardMs, '0 to 5000');
  const reportError = createErrorReporter(options.onError);
  const isInsecure = toRecord(globalThis).isSecureContext === false;
  const engine = isInsecure ? undefined : stepUp;
  const isOurs = (id: unknown) => notificationId === undefined || id === notificationId;

  const commands = createCommands(options, send, reportError);
  const pages = createActor(navigation, { input: commands.checkSetUp, ...(clock && { clock }) });
  const timers = createActor(pacing, { input: tapGuardMs, ...(clock && { clock }) });
  const listeners = new Set<(view: ApprovalsView<Preview>) => void>();
  let list = new RequestList();
  let wording = createWording({});
  let languageOptions: LanguageOptions;
  let view: ApprovalsView<Preview>;
  let connection: Connection = isInsecure ? 'insecure' : engine ? 'connecting' : 'misconfigured';
  let stopWatching: (() => void) | undefined;
  let snapshot: StepUpSnapshot | undefined;
  let notifications: readonly Notification[] = [];
  let answered: Notification | undefined;
  let dismissed: Outcome | undefined;
  let asked: { readonly step: AttemptSnapshot['step']; readonly question: MethodQuestion } | undefined;
  /** The open page. It is replaced when the page changes, which is how an old page's handlers know to do nothing. */
  let shown = { id: '', serial: 0, entryCount: 0, wasHeldBack: false };
  let epoch = {};
  let lastSerial = 0;
  let guardedAt = 0;
  let isDisposed = false;
  // Drawing sends events that ask for another drawing. It starts as true, so that nothing is drawn before the start.
  let isDrawing = true;
  let isOutdated = false;

  function send(event: NavigationEvent): void {
    if (!isDisposed) pages.send(event);
  }

  function noteChange(type: 'appeared' | 'left'): number {
    lastSerial += 1;
    if (type === 'left' || tapGuardMs > 0) timers.send({ type, serial: lastSerial });
    return lastSerial;
  }

  /** An unconfirmed outcome stays until the person closes it, or they might pay twice. */
  function dismissOutcome(): void {
    const outcome = engine?.getSnapshot().outcome;
    if (outcome?.status !== 'unconfirmed') dismissed = outcome;
  }

  const isHome = () => ['requests', 'disconnected'].includes(pages.getSnapshot().value);

  function leave(): void {
    if (isHome()) dismissed = snapshot?.outcome;
    else send({ type: 'home' });
    draw();
  }

  function tap(notification: Notification, action: string, number?: string): void {
    if (!number && countDigits(notification, action)) {
      send({ type: 'number', data: { notification, action } });
      return;
    }
    answered = notification;
    commands.answer(notification, action, number);
    if (!isHome()) send({ type: 'home' });
  }

  function followConnection({ watch }: StepUpSnapshot): void {
    if (!watch || watch === snapshot?.watch) return;
    connection = watch === 'unauthenticated' ? 'signedOut' : watch;
    if (watch === 'live') send({ type: 'connected' });
    if (watch === 'unauthenticated') {
      // Somebody else may sign in next.
      list = new RequestList();
      answered = undefined;
      send({ type: 'signedOut' });
    }
    // A watch does not say why it failed, so one request of our own finds the cause.
    if (watch === 'offline')
      engine?.getNotifications().catch((failure) => {
        if (isDisposed) return;
        // The engine wraps what its server adapter threw.
        const error = toRecord(failure).cause ?? failure;
        reportError(error);
        if (connection === 'offline' && isWrongAddress(error)) connection = 'misconfigured';
        draw();
      });
  }

  function followEngine(next: StepUpSnapshot): void {
    followConnection(next);
    if (next.notifications !== snapshot?.notifications)
      notifications = next.notifications.filter(({ id }) => isOurs(id));
    snapshot = next;
    const { attempt, outcome } = next;
    // A new request takes the place of an outcome, unless the person has yet to read that something went wrong.
    if (list.update(notifications, noteChange) && outcome?.status !== 'failed') dismissOutcome();
    if (attempt && isOurs(attempt.notification.id)) {
      answered = attempt.notification;
      if (!isHome()) send({ type: 'home' });
    } else if (!isHome() && pages.getSnapshot().value !== 'number') dismissOutcome();
    if (attempt?.question) asked = { step: attempt.step, question: attempt.question };
    else if (attempt?.state !== 'customCheck' || attempt.step !== asked?.step || !asked?.question.code)
      asked = undefined;
  }

  /** Returns what tells the page from the one before it, and how to build it. */
  function choosePage(): [id: string, build: (scene: Scene) => PageDraft] {
    const { attempt, outcome, invalid = [] } = snapshot ?? {};
    const { value: state, context } = pages.getSnapshot();
    const { notification, action, credential, result, part } = context;
    if (attempt && isOurs(attempt.notification.id)) {
      const question = asked?.question;
      const stage = attempt.state
        .replace('verifyingPassword', 'passwordPrompt')
        .replace('liveness', 'selfieCapture');
      return [
        `${stage}/${attempt.step}/${question?.name}`,
        (scene) => buildAttemptPage(scene, attempt, question),
      ];
    }
    if (state === 'number' && notification && action !== undefined)
      return [state, (scene) => buildNumberPage(scene, notification, action)];
    if ((state === 'report' || state === 'reporting') && notification)
      return ['report', (scene) => buildReportPage(scene, notification, state === 'reporting')];
    if ((state === 'remove' || state === 'removing') && credential)
      return ['remove', (scene) => buildRemovePage(scene, credential, state === 'removing')];
    if (state === 'devices' || state === 'loadingDevices')
      return ['devices', (scene) => buildDevicesPage(scene, state !== 'devices')];
    if (state === 'history' || state === 'loadingHistory')
      return ['history', (scene) => buildHistoryPage(scene, state !== 'history')];
    if (state === 'checkingSetUp') return [state, buildSetUpWait];
    if (state === 'settingUp') return [state, (scene) => buildSetUpWait(scene, part)];
    if (state === 'setUp') return [state, buildSetUpPage];
    if (state === 'result' && result) return [state, (scene) => buildResultPage(scene, result)];
    if (outcome && outcome !== dismissed && isOurs(outcome.notificationId))
      return ['outcome', (scene) => buildOutcomePage(scene, outcome, answered)];
    const invalidCount = invalid.filter(({ raw }) => isOurs(toRecord(raw).notification_uuid)).length;
    return ['requests', (scene) => buildRequestsPage(scene, connection, invalidCount)];
  }

  function buildView(): ApprovalsView<Guidance> {
    if (engine) followEngine(engine.getSnapshot());
    const [id, build] = choosePage();
    if (id !== shown.id) {
      guardedAt = noteChange('appeared');
      shown = { id, serial: guardedAt, entryCount: 0, wasHeldBack: false };
      epoch = {};
      list.compact();
    }
    // A list that gets shorter may scroll.
    if (list.trim(timers.getSnapshot().context.lingered) && id === 'requests')
      guardedAt = noteChange('appeared');
    const needsCountdown =
      id === 'requests' && !!stopWatching && notifications.some(({ expiresAt }) => expiresAt);
    if (needsCountdown !== timers.getSnapshot().matches('counting'))
      timers.send({ type: needsCountdown ? 'count' : 'rest' });

    const current = shown;
    const key = `${current.serial}`;
    const draft = build({
      ...wording,
      options,
      commands,
      list,
      epoch,
      data: pages.getSnapshot().context,
      fieldKey: `${key}/${current.entryCount}`,
      wasHeldBack: current.wasHeldBack,
      send,
      leave,
      tap,
      isGuarded: (serial = 0) =>
        tapGuardMs > 0 && Math.max(serial, guardedAt) > timers.getSnapshot().context.settled,
      whileShown:
        (handler) =>
        (...args) => {
          if (shown === current && !isDisposed) callSafely(() => handler(...args), undefined, reportError);
        },
      noteEntry(isTaken) {
        current.wasHeldBack = !isTaken;
        if (isTaken) current.entryCount += 1;
        draw();
      },
    });
    const page = { ...emptyParts, ...draft, key };
    return {
      language: wording.language,
      direction: wording.direction,
      page,
      announcement: announce(page, wording),
    };
  }

  function publish(): void {
    for (const listener of [...listeners])
      if (listeners.has(listener)) callSafely(listener, view, reportError);
  }

  function draw(): void {
    isOutdated = true;
    if (isDrawing) return;
    isDrawing = true;
    try {
      while (isOutdated && !isDisposed) {
        isOutdated = false;
        view = buildView() as ApprovalsView<Preview>;
        if (!isOutdated) publish();
      }
    } finally {
      isDrawing = false;
    }
  }

  function setLanguage(next: LanguageOptions): void {
    const apply = (pack: LanguageOptions['pack']) => {
      if (languageOptions !== next) return;
      wording = createWording({ ...next, pack });
      epoch = {};
      // Other texts have other lengths, so buttons may move.
      if (view && !isDisposed) guardedAt = noteChange('appeared');
      draw();
    };
    languageOptions = next;
    apply(next.pack);
    if (!next.pack)
      loadLanguage(next.language)
        .then((pack) => pack && apply(pack))
        .catch(reportError);
  }

  function setActive(isActive: boolean): void {
    if (isDisposed || isActive === !!stopWatching) return;
    const stop = stopWatching;
    stopWatching = isActive ? engine?.watch() : undefined;
    stop?.();
    if (!isActive) list.compact();
    draw();
  }

  if (isInsecure)
    reportError(
      new StepUpError(
        'invalid-options',
        'This page is not a secure context. Serve it over HTTPS, or from localhost.',
      ),
    );
  dismissOutcome();
  setLanguage(options);
  setActive(true);
  const subscriptions = [
    engine?.subscribe(draw),
    engine?.on('onUpdateNotification', (outcome) => {
      if (onOutcome && isOurs(outcome.notificationId)) callSafely(onOutcome, outcome, reportError);
    }),
    camera?.subscribe(draw),
  ];
  pages.start().subscribe(draw);
  timers.start().subscribe(draw);
  isDrawing = false;
  draw();

  return {
    getSnapshot: () => view,
    subscribe(listener) {
      const subscription = (next: ApprovalsView<Preview>) => listener(next);
      listeners.add(subscription);
      callSafely(subscription, view, reportError);
      return () => void listeners.delete(subscription);
    },
    setLanguage,
    setActive,
    dispose() {
      if (isDisposed) return;
      isDisposed = true;
      const attempt = engine?.getSnapshot().attempt;
      // The engine hides an attempt while the session has ended, and that one must end too.
      if (!attempt || isOurs(attempt.notification.id)) engine?.cancel();
      for (const stop of [stopWatching, ...subscriptions]) stop?.();
      pages.stop();
      timers.stop();
      list = new RequestList();
      notifications = [];
      snapshot = answered = dismissed = undefined;
      const page = { ...emptyParts, key: '', name: 'requests', title: wording.say('requests') } as const;
      view = { ...view, page, announcement: announce(page, wording) };
      publish();
      listeners.clear();
    },
  };
}
