import { randomUUID, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { Lockout } from '../locks/lockout.js';
import { ticketKind } from '../proofs/tickets-table.js';
import type { Caller, Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import type { CredentialKind } from './types.js';

/** The host's yes to one enrolment. It is plain data, so that it can wait in a ticket between two calls. */
export interface Grant {
  readonly id: string;
  /** A slow hash of the approval, which may be a short code or the person's password. */
  readonly digest: string;
}

const grants = ticketKind<{ readonly id: string; readonly reusableUntil: number }>('enrolment-grant');
/** How long the same approval works again. A grant lasts twice as long, so that a late try can finish. */
const reuseMs = 300_000;

const bindingOf = (user: Caller, digest: string) => ({ user: user.key, action: digest });
const stretch = promisify<string, string, number, Buffer>(scrypt);

const notApproved = (count?: object) =>
  new Refusal('refused', 'The host did not approve this enrolment.', { detail: 'not-approved', ...count });

/**
 * Asks the host. Its hook may redeem a one-time code, and the person may then dismiss a dialog or lose a reply, so
 * a yes holds for the same approval until it has enrolled something. Wrong ones are counted like wrong passwords.
 */
export async function assertApproved(
  context: Context,
  user: Caller,
  kind: CredentialKind,
  { approval }: { readonly approval?: string | undefined },
): Promise<Grant> {
  const { approveEnrolment } = context.settings;
  if (!approveEnrolment) throw new Refusal('unsupported', 'This server has no approveEnrolment hook.');
  const lockout = new Lockout(context, user, 'enrolment');
  await lockout.assertOpen();
  // With no approval the hook judges the request itself, each time anew.
  const digest = approval
    ? (await stretch(JSON.stringify(approval), `${kind}:${user.key}`, 32)).toString('base64url')
    : randomUUID();
  const binding = bindingOf(user, digest);

  async function grant({ tickets }: Store): Promise<Grant> {
    const [id, now] = [randomUUID(), Date.now()];
    await tickets.claim(grants, binding, id, { id, reusableUntil: now + reuseMs }, now + 2 * reuseMs);
    return { id, digest };
  }
  const earlier = await context.store.tickets.readLatest(grants, binding, Date.now());
  const unused = earlier && earlier.reusableUntil > Date.now() ? { id: earlier.id, digest } : undefined;

  // The host is asked again all the same: an approval that it takes many times gets a grant for each.
  const ask = async (signal: AbortSignal) =>
    approveEnrolment({ userId: user.id, kind, approval, request: user.request, signal });
  const verdict = await lockout.judge(
    'approveEnrolment',
    (signal) => (unused ? ask(signal).catch(() => false) : ask(signal)),
    async (late) => {
      if (late === true) await grant(context.store);
      return late !== true && !unused;
    },
  );
  if (verdict === true) return lockout.pass(grant);
  if (!unused) throw notApproved(await lockout.fail());
  await lockout.refund();
  return unused;
}

/** `store` is the transaction that adds the credential. */
export async function spendGrant(store: Store, user: Caller, { id, digest }: Grant): Promise<void> {
  if (!(await store.tickets.take(grants, bindingOf(user, digest), id, Date.now()))) throw notApproved();
}
