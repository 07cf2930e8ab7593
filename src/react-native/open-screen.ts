import { Linking } from 'react-native';
import type { Guidance } from '../adapters/camera/types.js';
import { createErrorReporter } from '../protocol/call-safely.js';
import { throwInvalidOption } from '../protocol/error.js';
import { createApprovals } from '../screens/create-approvals.js';
import type { Approvals, ApprovalsOptions } from '../screens/types.js';
import { connect } from './connect.js';
import type { StepUpApprovalsProps, VerifierProps } from './types.js';

type NextSteps = NonNullable<ApprovalsOptions['nextSteps']>;

/**
 * Creates the store that the component draws, and the engine unless the app has its own. Handlers are read when they
 * are called, so a new render of the app restarts nothing. A mistake in the props gives a screen that says so.
 */
export function openScreen<Preview extends Guidance>(
  readProps: () => StepUpApprovalsProps<Preview>,
): Approvals<Preview> {
  const props = readProps();
  const { language, pack, texts, words, request } = props;
  const onError = createErrorReporter((error) => (readProps().onError ?? console.warn)(error));
  const readNextSteps = (): NextSteps => ({
    'open-settings': () => Linking.openSettings(),
    ...readProps().nextSteps,
  });
  const nextSteps = Object.fromEntries(
    (Object.keys(readNextSteps()) as (keyof NextSteps)[])
      .filter((step) => readNextSteps()[step])
      .map((step) => [step, () => readNextSteps()[step]?.()]),
  );
  const options = { language, pack, texts, words, notificationId: request, nextSteps, onError };

  try {
    const own = props.stepUp ? undefined : connect(readProps as () => VerifierProps<Preview>, onError);
    const { stepUp, client, setUp, camera } = own ?? (props as ApprovalsOptions<Preview>);
    if (camera && !props.renderPreview)
      throwInvalidOption('renderPreview', undefined, "a function that draws the camera's view");
    const { asksForApproval, deviceName, fields, tapGuardMs } = props;
    const approvals = createApprovals({
      ...options,
      stepUp,
      client,
      setUp,
      camera,
      asksForApproval,
      deviceName,
      fields,
      tapGuardMs,
      onOutcome: (outcome) => readProps().onOutcome?.(outcome),
    });
    return {
      ...approvals,
      dispose() {
        approvals.dispose();
        own?.stepUp.dispose();
      },
    };
  } catch (error) {
    onError(error);
    return createApprovals({ ...options, stepUp: undefined });
  }
}
