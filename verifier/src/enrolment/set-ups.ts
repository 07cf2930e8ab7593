import { createHmac, randomBytes } from 'node:crypto';
import type { Revocations } from '../credentials/revocations.js';
import type { StoredCredential } from '../credentials/table.js';
import type { CredentialKind } from '../credentials/types.js';
import type { Call, User } from '../http/route.js';
import { lockCounter } from '../locks/counters.js';
import type { Lockout } from '../locks/lockout.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import { hashToKey, type Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { ticketKind } from '../storage/tickets.js';
import { hashApproval, notApproved } from './approvals.js';

// A set-up turns one approval into a token, which its device sends as the `approval` of each enrolment.

export type ApproveSetUp = (
  call: UserCall & { readonly kinds: readonly CredentialKind[]; readonly approval: string | undefined },
) => Awaitable<boolean>;

export interface SetUpRequest {
  readonly approval?: string | undefined;
  /** The device makes it before its first request, so that only this device can repeat that request. */
  readonly secret: string;
  readonly kinds: readonly CredentialKind[];
}

interface SetUp {
  /** The hash of its token. */
  readonly id: string;
  readonly kinds: readonly CredentialKind[];
  /** The id of the credential that it has enrolled, for each kind. */
  readonly enrolled: { readonly [Kind in CredentialKind]?: string };
  readonly expiresAt: number;
}

const setUps = ticketKind<SetUp>('set-up');
/** Binds an approval to one device. It stays when its set-up is voided, so that no other device can take over. */
const claims = ticketKind<{ readonly id: string; readonly salt: string }>('set-up-claim');
const lifetimeMs = 900_000;

/** The server's salt keeps the token unguessable where a device has a weak source of randomness. */
const deriveToken = (salt: string, secret: string) =>
  `stepup-set-up.${createHmac('sha256', salt).update(secret).digest('base64url')}`;

export const isSetUpToken = (approval: string) => /^stepup-set-up\.[\w-]{43}$/.test(approval);

const mayEnrol = ({ kinds, enrolled }: SetUp, kind: CredentialKind) =>
  kinds.includes(kind) && !enrolled[kind];

const setUpEnded = () =>
  new Refusal('refused', 'The set-up has expired, was voided by a revocation, or has no such kind left.', {
    detail: 'set-up-ended',
  });

/** Finds who holds an approval. `resumed` is this device's set-up, if it can still enrol all that is asked for. */
async function readClaim({ tickets }: Store, user: User, digest: string, { secret, kinds }: SetUpRequest) {
  const claim = await tickets.readLatest(claims, { user: user.key, action: digest });
  if (!claim) return {};
  const token = deriveToken(claim.salt, secret);
  if (hashToKey(token) !== claim.id) return { isTaken: true };
  const setUp = await tickets.read(setUps, { user: user.key }, claim.id);
  if (!setUp || !kinds.every((kind) => mayEnrol(setUp, kind))) return {};
  return { resumed: { token, expiresInMs: setUp.expiresAt - Date.now() } };
}

/** Resolves nothing if another device holds the approval. The transaction must hold the user's enrolment counter. */
async function open(transaction: Store, user: User, digest: string, request: SetUpRequest) {
  const { isTaken, resumed } = await readClaim(transaction, user, digest, request);
  if (isTaken || resumed) return resumed;
  const salt = randomBytes(32).toString('base64url');
  const token = deriveToken(salt, request.secret);
  const [id, expiresAt] = [hashToKey(token), Date.now() + lifetimeMs];
  const { tickets } = transaction;
  await tickets.issue(claims, { user: user.key, action: digest }, { id, salt }, expiresAt);
  const setUp = { id, kinds: request.kinds, enrolled: {}, expiresAt };
  await tickets.claim(setUps, { user: user.key }, id, setUp, expiresAt);
  return { token, expiresInMs: lifetimeMs };
}

/** Asks the host once for all of `kinds`. Wrong approvals share their count with those of single enrolments. */
export async function startSetUp(lockout: Lockout, approve: ApproveSetUp, call: Call, request: SetUpRequest) {
  const { store, caller } = call;
  const { approval, secret, kinds } = request;
  await lockout.assertUnlocked(call);
  // With no approval the hook judges the request itself, and there is nothing that a second device could copy.
  const digest = await hashApproval(approval || secret, 'set-up', caller);
  const { isTaken, resumed } = await readClaim(store, caller, digest, request);
  // A repeat leaves the count alone, or a device could clear it between guesses.
  if (resumed) return resumed;

  const openLocked = (transaction: Store) =>
    lockCounter(transaction, caller.key, lockout.rule.method).then(() =>
      open(transaction, caller, digest, request),
    );
  const verdict = await lockout.judge(
    call,
    'approveSetUp',
    (signal) =>
      !isTaken &&
      approve({ userId: caller.id, kinds: [...kinds], approval, request: caller.request, signal }),
    // A code that the host redeemed too late works on this device's next try.
    async (late) => late !== true || !(await store.transaction(openLocked)),
  );
  if (verdict === true) {
    const opened = await lockout.pass(call, (transaction) => open(transaction, caller, digest, request));
    if (!opened) throw notApproved();
    return opened;
  }
  // This device's earlier request may have redeemed the code while this one waited for the hook.
  const overtaken = (await readClaim(store, caller, digest, request)).resumed;
  if (!overtaken) throw notApproved(await lockout.fail(call));
  await lockout.refund(call);
  return overtaken;
}

/** Refuses unless the set-up with this id may still enrol `kind`. */
export async function requireSetUp({ tickets }: Store, user: Key, id: string, kind: CredentialKind) {
  const setUp = await tickets.read(setUps, { user }, id);
  if (!setUp || !mayEnrol(setUp, kind)) throw setUpEnded();
  return setUp;
}

/** Uses up the credential's kind, or refuses, which undoes the transaction that stored it. */
export async function spendSetUp(transaction: Store, user: Key, id: string, saved: StoredCredential) {
  const setUp = await requireSetUp(transaction, user, id, saved.kind);
  const spent = { ...setUp, enrolled: { ...setUp.enrolled, [saved.kind]: saved.id } };
  if (!(await transaction.tickets.replace(setUps, { user }, id, setUp, spent))) throw setUpEnded();
}

/**
 * A revocation may mean a stolen device, so it voids the user's set-ups. The exception is an older key of a kind that
 * the set-up has just enrolled, because an app revokes the key that it replaces.
 */
export function voidSetUpsOnRevocation(revocations: Revocations): void {
  revocations.deleting.subscribe(async ({ transaction: { tickets }, user, credential }) => {
    for (const { id, enrolled } of await tickets.readAll(setUps, { user })) {
      const successor = enrolled[credential.kind];
      if (!successor || successor === credential.id) await tickets.take(setUps, { user }, id);
    }
  });
}
