import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import type { Revocations } from '../credentials/revocations.js';
import { credentialSchema, summarize } from '../credentials/routes.js';
import { addCredential, type NewCredential } from '../credentials/table.js';
import type { CredentialKind } from '../credentials/types.js';
import { limits } from '../engine.js';
import { type BodyOptions, devicePost } from '../http/device-routes.js';
import { type Call, type Operation, type ReplyBody, type Route, reply, type User } from '../http/route.js';
import { lockCounter } from '../locks/counters.js';
import { type LockLimits, Lockout } from '../locks/lockout.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import type { Parsed } from '../runtime/option-fields.js';
import { Refusal } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import { hashToKey } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { ticketKind } from '../storage/tickets.js';
import { runOnce } from '../taps/once.js';
import { requestIdField } from '../taps/tap.js';
import { hashApproval, notApproved } from './approvals.js';
import {
  type ApproveSetUp,
  isSetUpToken,
  requireSetUp,
  type SetUpRequest,
  spendSetUp,
  startSetUp,
  voidSetUpsOnRevocation,
} from './set-ups.js';

/** Who may add a credential. */
export interface EnrolmentHooks {
  /**
   * Whether this user may enrol now. Ask for more than the session, or a stolen session could enrol its own key.
   * `approval` is what the app sent along. Only `true` approves; without the hook nobody can enrol outside a
   * set-up.
   *
   * If enrolment fails, the same approval works for that kind for five more minutes, even though your hook has
   * already redeemed it. Only its scrypt hash is kept meanwhile. A throw counts as a wrong approval. Enrolling a
   * key that is already enrolled takes no approval, and changes nothing.
   */
  approveEnrolment?:
    | ((
        call: UserCall & { readonly kind: CredentialKind; readonly approval: string | undefined },
      ) => Awaitable<boolean>)
    | undefined;
  /**
   * Whether one device of this user may enrol one credential of each of `kinds` in the next 15 minutes. It is asked
   * once, in place of `approveEnrolment`, and needs the same care. Without it, each kind needs an approval of its
   * own.
   *
   * `kinds` lists what the device lacks: `software-key` under `requireSignature`, `webauthn` or `device-key`, and
   * `face`. Wrong approvals count toward the same lock as those of `approveEnrolment`. Erasing the user or revoking
   * a credential voids the set-up, unless that credential is an older key of a kind that the set-up has already
   * enrolled.
   */
  approveSetUp?: ApproveSetUp | undefined;
}

interface EnrolmentDependencies extends Runtime, Pick<EnrolmentHooks, 'approveEnrolment'> {
  readonly revocations: Revocations;
  readonly lockLimits: LockLimits;
}

export const enrolmentFields = {
  approval: z
    .string()
    .max(limits.text)
    .optional()
    .describe("Handed to the host's approveEnrolment hook, unless it is a set-up's token."),
  name: z.string().max(100).optional(),
};

export type EnrolmentFields = Parsed<typeof enrolmentFields>;

export const enrolledReply = {
  name: 'Enrolled',
  ...reply('Enrolled. It answers only notifications created from now on.', { credential: credentialSchema }),
};

interface EnrolmentRoute<Input, Schema> extends Operation<Schema>, BodyOptions {
  readonly input: Input;
  readonly handle: (call: Call, body: z.output<Input>) => Promise<ReplyBody<Schema>>;
}

/** The host's approval of one enrolment. It is plain data, so that it can wait in a ticket between two calls. */
export interface Grant {
  readonly id: string;
  /** The hash of the approval. */
  readonly digest: string;
  /** Whether `id` names a set-up. */
  readonly isSetUp?: true;
}

const grants = ticketKind<{ readonly id: string; readonly reusableUntil: number }>('enrolment-grant');
/** How long the same approval works again. A grant lasts twice as long, so that a late try can finish. */
const reuseMs = 300_000;

const bindGrant = (user: User, digest: string) => ({ user: user.key, action: digest });

/** What the enrolment of every kind of credential shares. */
export class Enrolments {
  readonly #deps: EnrolmentDependencies;
  readonly #lockout: Lockout;

  constructor(deps: EnrolmentDependencies) {
    this.#deps = deps;
    this.#lockout = new Lockout(deps, { method: 'enrolment', ...deps.lockLimits });
    voidSetUpsOnRevocation(deps.revocations);
  }

  startSetUp(approve: ApproveSetUp, call: Call, request: SetUpRequest) {
    return startSetUp(this.#lockout, approve, call, request);
  }

  /** Makes a route that is judged once, so that a copy of a request neither counts as a guess nor finds its code spent. */
  route<Input extends z.ZodObject, Schema extends z.ZodObject>(
    path: string,
    definition: EnrolmentRoute<Input, Schema>,
  ): Route {
    const input: z.ZodType = definition.input.extend({ requestId: requestIdField });
    return devicePost(path, {
      ...definition,
      input: input as z.ZodType<z.output<Input> & { requestId?: string }>,
      handle: (call, body) => {
        const request = { binding: { user: call.caller.key }, route: path, requestId: body.requestId };
        return runOnce(this.#deps.hooks, call.store, request, () => definition.handle(call, body));
      },
    });
  }

  /**
   * Asks the host. Its hook may redeem a one-time code, and the person may then dismiss a dialog or lose a reply, so
   * an accepted approval works again until it has enrolled something. Wrong ones are counted like wrong passwords.
   */
  async requireApproval(call: Call, kind: CredentialKind, { approval }: EnrolmentFields): Promise<Grant> {
    const { caller, store } = call;
    const { approveEnrolment } = this.#deps;
    const lockout = this.#lockout;
    if (approval && isSetUpToken(approval)) {
      await lockout.assertUnlocked(call);
      const { id } = await requireSetUp(store, caller.key, hashToKey(approval), kind);
      return { id, digest: id, isSetUp: true };
    }
    if (!approveEnrolment) throw new Refusal('unsupported', 'This server has no approveEnrolment hook.');
    await lockout.assertUnlocked(call);
    // With no approval the hook judges the request itself, each time anew.
    const digest = approval ? await hashApproval(approval, kind, caller) : randomUUID();
    const binding = bindGrant(caller, digest);

    async function grant({ tickets }: Store): Promise<Grant> {
      const [id, now] = [randomUUID(), Date.now()];
      await tickets.claim(grants, binding, id, { id, reusableUntil: now + reuseMs }, now + 2 * reuseMs);
      return { id, digest };
    }
    const earlier = await store.tickets.readLatest(grants, binding);
    const unused = earlier && earlier.reusableUntil > Date.now() ? { id: earlier.id, digest } : undefined;

    // The host is asked even where a grant is unused, so that an approval which it accepts many times gets a grant each time.
    const ask = async (signal: AbortSignal) =>
      approveEnrolment({ userId: caller.id, kind, approval, request: caller.request, signal });
    const verdict = await lockout.judge(
      call,
      'approveEnrolment',
      (signal) => (unused ? ask(signal).catch(() => false) : ask(signal)),
      async (late) => {
        if (late === true) await grant(store);
        return late !== true && !unused;
      },
    );
    if (verdict === true) return lockout.pass(call, grant);
    if (!unused) throw notApproved(await lockout.fail(call));
    await lockout.refund(call);
    return unused;
  }

  /** Spends the grant and stores the credential. `prepare` runs first in the same transaction, and may refuse. */
  async save(
    { store, caller }: Call,
    credential: NewCredential,
    grant: Grant,
    prepare: (transaction: Store) => Promise<void>,
  ) {
    const { log, revocations } = this.#deps;
    const { saved, replaced } = await store.transaction(async (transaction) => {
      // Locking the user's counter makes parallel enrolments run one after another.
      await lockCounter(transaction, caller.key, this.#lockout.rule.method);
      const binding = bindGrant(caller, grant.digest);
      if (!grant.isSetUp && !(await transaction.tickets.take(grants, binding, grant.id))) throw notApproved();
      await prepare(transaction);
      const replaced =
        credential.kind === 'face' && (await revocations.delete(transaction, caller.key, { kind: 'face' }));
      const saved = await addCredential(transaction, caller.key, credential);
      // Deleting a face voids the set-up, so a set-up that would replace one is refused here.
      if (grant.isSetUp) await spendSetUp(transaction, caller.key, grant.id, saved);
      return { saved, replaced };
    });
    log({ level: 'info', event: 'enrolled', userId: caller.id, credentialId: saved.id, kind: saved.kind });
    if (replaced) await revocations.eraseCopies(replaced);
    // A notification of the same millisecond counts as older, so let the clock move on before the caller can ask for one.
    await sleep(2);
    return { credential: summarize(saved) };
  }
}
