import { type SqlBool, sql } from 'kysely';
import type { AuthLevel } from '../engine.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { replyLifetimeMs } from './once.js';
import type { SignedRequest } from './signature.js';
import type { Tap, UncheckedTap } from './tap.js';
import { ticketKind } from './tickets-table.js';

/** A step that was refused while the notification was pending. */
export interface RefusedTry {
  /** Epoch milliseconds. */
  readonly at: number;
  readonly authlevel: AuthLevel;
  readonly reason: string;
  readonly detail?: string | undefined;
}

type MaybeSignedTap = UncheckedTap & Pick<Tap, 'signature'>;

const maxListedTries = 50;
/** Begins the line of a try that was signed or counted as a guess. It is white space, so any release can parse it. */
const priorityMark = '\t';
const recordedTries = ticketKind<object>('refused-try');

export const whilePending = ({ db }: Store, { notification }: UncheckedTap) =>
  db
    .updateTable('stepup_notifications')
    .where('id', '=', notification.id)
    .where(sql<SqlBool>`status = 'ACTIVE'`);

const wasCountedAsGuess = ({ fields: { detail, attemptsLeft } }: Refusal) =>
  detail === 'wrong-number' || (attemptsLeft !== undefined && !detail?.endsWith('-locked'));

/** False where a copy of this request has been refused in the same way. */
async function isFirstRefusal(
  { tickets }: Store,
  { binding }: UncheckedTap,
  { step, fields: { requestId, number } }: SignedRequest,
  { reason, fields: { detail } }: Refusal,
): Promise<boolean> {
  if (requestId === undefined) return true;
  const guess = detail === 'wrong-number' ? number : undefined;
  const token = JSON.stringify([recordedTries, binding, step, requestId, reason, detail, guess]);
  return tickets.claim(recordedTries, binding, token, {}, Date.now() + replyLifetimeMs);
}

/** Anybody with the session can be refused at no cost, so such tries have room of their own and use up no other. */
async function appendTry(store: Store, tap: MaybeSignedTap, refusal: Refusal): Promise<void> {
  const { reason, fields } = refusal;
  const entry: RefusedTry = {
    at: Date.now(),
    authlevel: tap.action.authlevel,
    reason,
    detail: fields.detail,
  };
  const hasPriority = tap.signature !== undefined || wasCountedAsGuess(refusal);
  const line = `${hasPriority ? priorityMark : ''}${JSON.stringify(entry)}\n`;
  const listed = hasPriority
    ? sql`length(refused_tries) - length(replace(refused_tries, ${priorityMark}, ''))`
    : sql`refused_count`;
  await whilePending(store, tap)
    .set({
      refused_tries: sql`refused_tries || case when ${listed} < ${sql.lit(maxListedTries)} then ${line} else '' end`,
      refused_count: sql`refused_count + 1`,
    })
    .execute();
}

/** Runs a check, and keeps its refusal for the evidence. */
export async function recordingRefusal<T>(
  store: Store,
  tap: MaybeSignedTap,
  request: SignedRequest,
  check: () => Promise<T>,
): Promise<T> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof Refusal && (await isFirstRefusal(store, tap, request, error)))
      await appendTry(store, tap, error);
    throw error;
  }
}

/** Up to 50 tries, oldest first. Where there were more, those that were signed or counted as a guess are kept. */
export function readRefusedTries(column: string): RefusedTry[] {
  const lines = column.split('\n').filter(Boolean);
  let roomForOthers = maxListedTries - lines.filter((line) => line.startsWith(priorityMark)).length;
  return lines
    .filter((line) => line.startsWith(priorityMark) || roomForOthers-- > 0)
    .map((line) => JSON.parse(line));
}
