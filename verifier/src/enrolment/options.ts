import type { CredentialKind } from '../credentials/types.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { hook } from '../runtime/option-fields.js';

/** Who may add a credential. */
export interface EnrolmentHooks {
  /**
   * Whether this user may enrol now. Ask for more than the session, or a stolen session could enrol its own key.
   * `approval` is what the app sent along. Only `true` approves; without the hook nobody can enrol.
   */
  approveEnrolment?:
    | ((
        call: UserCall & { readonly kind: CredentialKind; readonly approval: string | undefined },
      ) => Awaitable<boolean>)
    | undefined;
}

export const enrolmentOptions = {
  approveEnrolment: hook<EnrolmentHooks['approveEnrolment']>().optional(),
};
