import { createApprovals } from '../screens/create-approvals.js';
import type { Approvals, ApprovalsOptions, LanguageOptions } from '../screens/types.js';
import { createServices } from './services.js';
import type { ApprovalsProperties } from './types.js';

type Reporters = Pick<ApprovalsOptions, 'onOutcome'> & { onError(error: unknown): void };

/**
 * Starts the screens for the element's present account. Disposing of the result also ends an engine that was made
 * here. A mistake in the properties is reported, and gives a screen which says that the app is at fault.
 */
export function startSession(
  host: ApprovalsProperties,
  language: LanguageOptions,
  reporters: Reporters,
): Approvals {
  let services: ReturnType<typeof createServices> | undefined;
  try {
    services = host.stepUp ? undefined : createServices(host, reporters.onError);
    const approvals = createApprovals({
      stepUp: host.stepUp,
      ...host.options,
      ...services,
      ...language,
      ...reporters,
      notificationId: host.request,
      get nextSteps() {
        return host.nextSteps;
      },
    });
    return {
      ...approvals,
      dispose() {
        approvals.dispose();
        services?.stepUp.dispose();
      },
    };
  } catch (error) {
    services?.stepUp.dispose();
    reporters.onError(error);
    return createApprovals({ stepUp: undefined, ...reporters, language: language.language });
  }
}
