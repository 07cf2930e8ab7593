import type { CameraPreview, Guidance } from '../adapters/camera/types.js';
import { callSafely, createErrorReporter } from '../protocol/call-safely.js';
import { StepUpError, throwInvalidOption } from '../protocol/error.js';
import { toRecord } from '../protocol/objects.js';
import { Connection } from './connection.js';
import { createLanguageChooser } from './language-chooser.js';
import { Presenter, showsRequest } from './presenter.js';
import type { Approvals, ApprovalsOptions } from './types.js';
import type { ApprovalsView } from './view.js';
import { ViewStore } from './view-store.js';

const insecurePage = 'This page is not a secure context. Serve it over HTTPS, or from localhost.';

function checkOptions({ stepUp, camera, tapGuardMs = 0 }: ApprovalsOptions<Guidance>): void {
  if (stepUp !== undefined && typeof stepUp?.watch !== 'function')
    throwInvalidOption('stepUp', stepUp, 'the result of createStepUp');
  if (camera && typeof camera.subscribe !== 'function')
    throwInvalidOption('camera', camera, 'the result of createCameraAdapter');
  if (!(tapGuardMs >= 0 && tapGuardMs <= 5000)) throwInvalidOption('tapGuardMs', tapGuardMs, '0 to 5000');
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
  checkOptions(options);
  const { camera, onOutcome } = options;
  const onError = createErrorReporter(options.onError);
  const isInsecure = toRecord(globalThis).isSecureContext === false;
  if (isInsecure) onError(new StepUpError('invalid-options', insecurePage));
  const engine = isInsecure ? undefined : options.stepUp;

  let isRunning = false;
  const onChange = () => isRunning && store.refresh();
  const connection = new Connection(engine, isInsecure, { onChange, onError });
  const presenter = new Presenter(options, connection, { onChange, onError });
  const store: ViewStore<ApprovalsView<Guidance>> = new ViewStore(
    presenter.buildEmptyView(),
    () => presenter.buildView(engine?.getSnapshot()),
    onError,
  );
  const setLanguage = createLanguageChooser((wording) => {
    presenter.setWording(wording);
    onChange();
  }, onError);

  setLanguage(options);
  connection.setActive(true);
  const subscriptions = [
    camera?.subscribe(onChange),
    engine?.subscribe(onChange),
    engine?.on('onUpdateNotification', (outcome) => {
      if (onOutcome && showsRequest(options, outcome.notificationId)) callSafely(onOutcome, outcome, onError);
    }),
  ];
  isRunning = true;
  onChange();

  // A view's preview is the one that `camera` gave.
  const narrow = (view: ApprovalsView<Guidance>) => view as ApprovalsView<Preview>;
  return {
    getSnapshot: () => narrow(store.view),
    subscribe: (listener) => store.subscribe((view) => listener(narrow(view))),
    setLanguage,
    setActive(isActive) {
      if (!isRunning || isActive === connection.isActive) return;
      connection.setActive(isActive);
      onChange();
    },
    dispose() {
      if (!isRunning) return;
      isRunning = false;
      presenter.stop();
      const attempt = engine?.getSnapshot().attempt;
      // The engine hides an attempt while the session has ended, and that one must end too.
      if (!attempt || showsRequest(options, attempt.notification.id)) engine?.cancel();
      connection.setActive(false);
      for (const unsubscribe of subscriptions) unsubscribe?.();
      store.close(presenter.buildEmptyView());
    },
  };
}
