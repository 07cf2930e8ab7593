import { randomUUID, timingSafeEqual } from 'node:crypto';
import { sql } from 'kysely';
import { endRequest } from '../requests/end-request.js';
import type { Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import { hashOf } from '../storage/key.js';
import { assertPending, findOwn, type TapFields, type UncheckedTap } from './tap.js';
import { whilePending } from './tries.js';

const mostWrong = 3;
const markLength = 12;

/** Spaces, and what a paste or a keyboard adds unseen: direction marks, joiners, controls and combining marks. */
const ignoredCharacters = /[\s\p{Cc}\p{Cf}\p{M}\p{Default_Ignorable_Code_Point}]/gu;

const isDigit = (code: number) => /\p{Nd}/u.test(String.fromCodePoint(code));

/** A phone's keypad may type Arabic or Devanagari digits. Unicode lists each script's digits from 0 to 9 in a row. */
function asciiDigitsOf(typed: string): string {
  return typed.replace(ignoredCharacters, '').replace(/\p{Nd}/gu, (digit) => {
    const code = digit.codePointAt(0) as number;
    let value = 0;
    while (isDigit(code - value - 1)) value++;
    return String(value % 10);
  });
}

const isSame = (a: string, b: string) => timingSafeEqual(Buffer.from(hashOf(a)), Buffer.from(hashOf(b)));

/** Passes where the action needs no number, or this is it. The third wrong one ends the request. */
export async function assertNumber(
  context: Context,
  tap: UncheckedTap,
  { number = '', requestId = randomUUID() }: TapFields,
): Promise<void> {
  const { user, notification, action } = tap;
  if (!action.match_number) return;
  const typed = asciiDigitsOf(number);
  if (typed === '') {
    throw new Refusal('not-verified', 'This action needs the number that its sender shows.', {
      detail: 'number-required',
    });
  }
  const isRight = isSame(typed, notification.match_number ?? '');
  // A copy of a request leaves the same mark, and so counts once.
  const mark = isRight ? '' : `${hashOf(JSON.stringify([requestId, typed])).slice(0, markLength - 1)};`;
  // The right number waits its turn at the row like a wrong one, or it would overtake them in a burst of guesses.
  const row = await whilePending(context.store, tap)
    .where(sql`length(wrong_numbers)`, '<', mostWrong * markLength)
    .set({ wrong_numbers: sql`replace(wrong_numbers, ${mark}, '') || ${mark}` })
    .returning('wrong_numbers')
    .executeTakeFirst();
  if (row && isRight) return;
  const left = row ? mostWrong - row.wrong_numbers.length / markLength : 0;
  if (left > 0) {
    throw new Refusal('not-verified', `The number is wrong; ${left} more will end the request.`, {
      detail: 'wrong-number',
    });
  }
  await endRequest(context, user, notification.id, 'wrong-number');
  assertPending(await findOwn(context, user, notification.id));
  throw new Refusal('refused', 'Three wrong numbers ended the request.', { detail: 'wrong-number' });
}
