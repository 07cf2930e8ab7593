import { type Generated, sql } from 'kysely';
import type { AuthLevel } from '../engine.js';
import { isActive, notificationsTable, type RequestTables } from '../requests/table.js';
import { Refusal } from '../runtime/refusals.js';
import { withTables } from '../storage/database.js';
import { ticketKind } from '../storage/tickets.js';
import { replyLifetimeMs } from './once.js';
import type { SignedRequest } from './signature.js';
import type { Tap, UncheckedTap } from './tap.js';

/** What was tried on a notification. These change only while it is pending, so its answer's commit fixes them. */
interface TriesColumns {
  /** A mark of fixed length for each request that brought a wrong number. */
  wrong_numbers: Generated<string>;
  /** The first refusals, each a line of JSON. */
  refused_tries: Generated<string>;
  refused_count: Generated<number>;
}

export const withTries = withTables<RequestTables & { [notificationsTable]: TriesColumns }>;

/** A step that was refused while the notification was pending. */
interface RefusedTry {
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

export const updateWhilePending = ({ store, notification }: UncheckedTap) =>
  withTries(store).updateTable(notificationsTable).where('id', '=', notification.id).where(isActive);

const wasCountedAsGuess = ({ fields: { detail, attemptsLeft } }: Refusal) =>
  detail === 'wrong-number' || (attemptsLeft !== undefined && !detail?.endsWith('-locked'));

/** Resolves false where a copy of this request has been refused in the same way. */
async function isFirstRefusal(
  { store, binding }: UncheckedTap,
  { step, fields: { requestId, number } }: SignedRequest,
  { reason, fields: { detail } }: Refusal,
): Promise<boolean> {
  if (requestId === undefined) return true;
  const guess = detail === 'wrong-number' ? number : undefined;
  const token = JSON.stringify([recordedTries, binding, step, requestId, reason, detail, guess]);
  return store.tickets.claim(recordedTries, binding, token, {}, Date.now() + replyLifetimeMs);
}

/** Anybody with the session can be refused at no cost, so such tries cannot crowd out those with priority. */
async function appendTry(tap: MaybeSignedTap, refusal: Refusal): Promise<void> {
  const { reason, fields } = refusal;
  const { authlevel } = tap.action;
  const entry: RefusedTry = { at: Date.now(), authlevel, reason, detail: fields.detail };
  const hasPriority = tap.signature !== undefined || wasCountedAsGuess(refusal);
  const line = `${hasPriority ? priorityMark : ''}${JSON.stringify(entry)}\n`;
  const listed = hasPriority
    ? sql`length(refused_tries) - length(replace(refused_tries, ${priorityMark}, ''))`
    : sql`refused_count`;
  await updateWhilePending(tap)
    .set({
      refused_tries: sql`refused_tries || case when ${listed} < ${sql.lit(maxListedTries)} then ${line} else '' end`,
      refused_count: sql`refused_count + 1`,
    })
    .execute();
}

/** Runs a check, and keeps its refusal for the evidence. */
export async function withRefusalRecord<T>(
  tap: MaybeSignedTap,
  request: SignedRequest,
  check: () => Promise<T>,
): Promise<T> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof Refusal && (await isFirstRefusal(tap, request, error))) await appendTry(tap, error);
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
