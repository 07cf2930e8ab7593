import { randomUUID, timingSafeEqual } from 'node:crypto';
import { sql } from 'kysely';
import type { EventDependencies } from '../requests/events.js';
import { assertPending, cancelForUser, findForUser } from '../requests/lifecycle.js';
import { Refusal } from '../runtime/refusals.js';
import { hashToKey } from '../storage/key.js';
import { updateWhilePending } from './refused-tries.js';
import type { TapFields, UncheckedTap } from './tap.js';

// Wrong numbers are not counted by a `Lockout`. They belong to one notification and not to a user, they end it
// and set no timed lock, and they are written in the same row as its answer.

const maxWrongNumbers = 3;
const markLength = 12;

/** Spaces, and what a paste or a keyboard adds unseen: direction marks, joiners, controls and combining marks. */
const ignoredCharacters = /[\s\p{Cc}\p{Cf}\p{M}\p{Default_Ignorable_Code_Point}]/gu;

const isDigit = (code: number) => /\p{Nd}/u.test(String.fromCodePoint(code));

/** A phone's keypad may type Arabic or Devanagari digits. Unicode lists each script's digits from 0 to 9 in a row. */
function toAsciiDigits(typed: string): string {
  return typed.replace(ignoredCharacters, '').replace(/\p{Nd}/gu, (digit) => {
    const code = digit.codePointAt(0) as number;
    let value = 0;
    while (isDigit(code - value - 1)) value++;
    return String(value % 10);
  });
}

const isSame = (a: string, b: string) =>
  timingSafeEqual(Buffer.from(hashToKey(a)), Buffer.from(hashToKey(b)));

/** Passes where the action needs no number, or the number is right. The third wrong one ends the request. */
export async function assertNumber(
  deps: EventDependencies,
  tap: UncheckedTap,
  { number = '', requestId = randomUUID() }: TapFields,
): Promise<void> {
  const { notification, action } = tap;
  if (!action.match_number) return;
  const typed = toAsciiDigits(number);
  if (typed === '') {
    throw new Refusal('not-verified', 'This action needs the number that its sender shows.', {
      detail: 'number-required',
    });
  }
  const isRight = isSame(typed, notification.match_number ?? '');
  // A copy of a request leaves the same mark, and so counts once.
  const mark = isRight ? '' : `${hashToKey(JSON.stringify([requestId, typed])).slice(0, markLength - 1)};`;
  // The right number waits for the row like a wrong one, or it would overtake them in a burst of guesses.
  const row = await updateWhilePending(tap)
    .where(sql`length(wrong_numbers)`, '<', maxWrongNumbers * markLength)
    .set({ wrong_numbers: sql`replace(wrong_numbers, ${mark}, '') || ${mark}` })
    .returning('wrong_numbers')
    .executeTakeFirst();
  if (row && isRight) return;
  const left = row ? maxWrongNumbers - row.wrong_numbers.length / markLength : 0;
  if (left > 0) {
    throw new Refusal('not-verified', `The number is wrong; ${left} more will end the request.`, {
      detail: 'wrong-number',
    });
  }
  await cancelForUser(deps, tap, notification.id, 'wrong-number');
  assertPending(await findForUser(tap, notification.id));
  throw new Refusal('refused', 'Three wrong numbers ended the request.', { detail: 'wrong-number' });
}
