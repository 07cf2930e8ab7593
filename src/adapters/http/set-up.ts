import { StepUpError } from '../../protocol/error.js';
import type { Connection } from './connection.js';
import { readVerdict, requirePass } from './transport.js';
import type { Abortable, EnrolledCredential, Verdict } from './types.js';

type Kinds = readonly EnrolledCredential['kind'][];

/** What the verifier lets a device enrol, and what the user has that no device can tell by itself. */
export interface SetUpOffer {
  readonly kinds: Kinds;
  /** Whether the host has an `approveSetUp` hook. Without it, `approveEnrolment` judges each enrolment apart. */
  readonly takesOneApproval: boolean;
  /** The WebAuthn ids of the user's passkeys, in base64url. */
  readonly passkeyIds: readonly string[];
  readonly hasFace: boolean;
}

/** The calls that `createDeviceSetUp` makes. */
export interface SetUpCalls {
  /** Rejects with the detail `set-up-not-offered` if the verifier is too old to have this route. */
  getSetUpOffer(call?: Abortable): Promise<SetUpOffer>;
  /**
   * Exchanges one approval for a token, which serves as the `approval` of one enrolment of each of `kinds`. `secret`
   * is 16 or more random characters. Repeating the call with it gives the same token, and any other is refused.
   */
  startSetUp(
    call: Abortable & {
      readonly approval?: string | undefined;
      readonly secret: string;
      readonly kinds: Kinds;
    },
  ): Promise<Verdict<{ readonly token: string; readonly expiresInMs: number }>>;
}

export const createSetUpCalls = ({ send, post }: Connection): SetUpCalls => ({
  async getSetUpOffer({ signal } = {}) {
    const reply = await send({ method: 'GET', path: '/set-up', signal });
    if (reply.status === 404 && reply.body.error === 'unknown-path') {
      const message = 'GET /device/set-up is unknown there. Check `url`, and update stepup-verifier.';
      throw new StepUpError('invalid-reply', message, { detail: 'set-up-not-offered' });
    }
    return requirePass<SetUpOffer>(reply, 'kinds', 'takesOneApproval', 'passkeyIds', 'hasFace');
  },
  startSetUp: async ({ approval, secret, kinds, signal }) =>
    readVerdict<{ token: string; expiresInMs: number }>(
      await post('/set-up', { approval, secret, kinds }, signal),
      'token',
      'expiresInMs',
    ),
});
