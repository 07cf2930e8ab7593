import { expect, test, vi } from 'vitest';
import { selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password, requestWith } from '../support/host.js';
import { fetchChecked } from '../support/openapi.js';
import { buttons, enrolAll, phoneAt, stepOf } from '../support/phone.js';
import { eventually, receiver, start, times } from '../support/start.js';

const wrongNumber = { reason: 'not-verified', detail: 'wrong-number' };
const ended = { reason: 'refused', detail: 'wrong-number' };

/** Every button needs the number, except "Later". */
async function ask(bank, changes?) {
  const actions = requestWith().actions.map((action) => ({
    ...action,
    match_number: action.action !== 'LATER',
  }));
  const { notification_uuid: id, match_number: number } = await bank.generate(
    requestWith({ actions, ...changes }),
  );
  const other = (offset) => String((Number(number) + offset) % 1000).padStart(3, '0');
  return { id, number, other };
}

const answer = (user, id, number, requestId?) =>
  user.post(id, 'answer', { action: 'STOP', idempotencyKey: 'k', number, requestId });

test.each([0, 1, 2, 3, 4])(
  'at level %i the number is checked before anything is asked or judged',
  async (level) => {
    const judged = vi.fn((call) => call.password === password || call.proof === 'code');
    const { url, ann, bank } = await start(await newDatabase(), {
      selfie: selfieOptions,
      verifyPassword: judged,
      verifyCustom: judged,
    });
    const { tap, prompts } = phoneAt(url, await enrolAll(ann, false));
    const { id, number, other } = await ask(bank);
    expect([await tap(id, level, other(1)), await tap(id, level, other(2))]).toMatchObject([
      wrongNumber,
      wrongNumber,
    ]);
    expect([prompts, judged.mock.calls]).toEqual([[], []]);
    expect(await tap(id, level, number)).toMatchObject({ status: 'submitted' });
  },
);

test('three wrong numbers, on any instances and buttons, end the request and tell the bank', async () => {
  const database = await newDatabase();
  const [one, two] = await times(2, () => start(database));
  const hook = await receiver();
  const { id, number, other } = await ask(one.bank, { callback_url: hook.url });
  expect([
    await answer(one.ann, id, other(1)),
    await two.ann.post(id, 'password-proof', { action: 'HOLD', password, number: other(1) }),
    await answer(one.ann, id, `${number}0`),
    await answer(two.ann, id, number),
  ]).toMatchObject([wrongNumber, wrongNumber, ended, ended]);
  await eventually(() =>
    expect(hook.received).toMatchObject([{ record: { status: 'CANCELLED', cancel_reason: 'wrong-number' } }]),
  );
});

test('a burst of guesses gets three, and the right one does not overtake them', async () => {
  const database = await newDatabase();
  const { ann, bank, verifier } = await start(database);
  const { id, number, other } = await ask(bank);
  const send = (guess) =>
    verifier.fetch(
      new Request(`http://localhost/device/notifications/${id}/answer`, {
        method: 'POST',
        headers: { ...ann.headers, 'content-type': 'application/json' },
        body: JSON.stringify({ action: 'STOP', idempotencyKey: guess, number: guess }),
      }),
    );
  const replies = await times(80, async (index) =>
    (await send(index < 79 ? other(index + 1) : number)).json(),
  );
  expect(new Set(replies.map(({ detail }) => detail))).toEqual(new Set(['wrong-number']));
  const [{ wrong_numbers }] = await database.query('select wrong_numbers from stepup_notifications');
  expect(wrong_numbers.match(/;/g)).toHaveLength(3);
  expect(await bank.status(id)).toMatchObject({ status: 'CANCELLED' });
});

test('copies of one request count once, and its id hides no other guess', async () => {
  const { ann, bank } = await start(await newDatabase());
  const { id, other } = await ask(bank);
  expect(await times(5, () => answer(ann, id, other(1), 'r1'))).toMatchObject(Array(5).fill(wrongNumber));
  expect([await answer(ann, id, other(2), 'r1'), await answer(ann, id, other(3), 'r1')]).toMatchObject([
    wrongNumber,
    ended,
  ]);
});

test('one typo counts once, however often the engine resends it', async () => {
  const { url, bank } = await start(await newDatabase());
  let losses = 1;
  const fetch = async (to, init) => {
    const reply = await fetchChecked(to, init);
    if (stepOf(to) === 'answer' && losses-- > 0) throw new TypeError('Network request failed');
    return reply;
  };
  const { tap } = phoneAt(url, { fetch });
  const { id, number, other } = await ask(bank);
  expect([await tap(id, 0, other(1)), await tap(id, 0, other(1)), await tap(id, 0, number)]).toMatchObject([
    wrongNumber,
    wrongNumber,
    { status: 'submitted' },
  ]);
});

test('an app that sends no number fails closed at no cost, and other buttons need none', async () => {
  const { ann, bank } = await start(await newDatabase());
  const { id } = await ask(bank);
  const required = { reason: 'not-verified', detail: 'number-required' };
  expect(await times(4, () => ann.answer(id, 'STOP'))).toMatchObject(Array(4).fill(required));
  expect(await ann.guess(id, password)).toMatchObject(required);
  const { proof } = await ann.guess(id, password, 'LATER');
  expect(await ann.answer(id, 'LATER', proof)).toMatchObject({ ok: true });
});

test.each([0x660, 0x6f0, 0x966, 0xff10, 0x1d7e2])(
  'digits from U+%i on are read, with spaces between',
  async (zero) => {
    const { ann, bank } = await start(await newDatabase(), { numberDigits: 8 });
    const { id, number } = await ask(bank);
    const typed = [...number].map((digit) => String.fromCodePoint(zero + Number(digit))).join(' ');
    expect(await answer(ann, id, typed)).toMatchObject({ ok: true });
  },
);

test('characters that nobody sees in a pasted or typed number are ignored', async () => {
  const { ann, bank } = await start(await newDatabase());
  for (const spell of [
    (number) => `\u202a${number}\u202c`,
    (number) => `\u2066${number}\u2069\u200e\u061c`,
    (number) => [...number].join('\u200d'),
    (number) => [...number].join('\u200c\u200b\u2060\u00ad'),
    (number) => `\ufeff${number}\u0085\u0000\u3164`,
    (number) => number.replace(/\d/g, '$&\ufe0f\u20e3'),
  ]) {
    const { id, number } = await ask(bank);
    expect(await answer(ann, id, spell(number)), JSON.stringify(spell('696'))).toMatchObject({ ok: true });
  }
  const { id, number } = await ask(bank);
  expect(await answer(ann, id, '\u202a\u202c')).toMatchObject({ detail: 'number-required' });
  expect(await answer(ann, id, `${number}x`)).toMatchObject(wrongNumber);
});

test('the database refuses the answer of an older instance, which checks no number', async () => {
  const database = await newDatabase();
  const { bank } = await start(database);
  const answerAsOfOld = (id) =>
    database.query(`update stepup_notifications set status = 'UPDATED' where id = '${id}' returning id`);
  await expect(answerAsOfOld((await ask(bank)).id)).rejects.toThrow(/check constraint/i);
  expect(await answerAsOfOld(await bank.create())).toHaveLength(1);
});

test('under requireSignature, a session alone cannot spend the three tries', async () => {
  const { url, ann, bank } = await start(await newDatabase(), {
    requireSignature: true,
    selfie: selfieOptions,
  });
  const keys = await enrolAll(ann);
  const { id, number, other } = await ask(bank);
  const thief = phoneAt(url, { deviceKey: keys.deviceKey });
  for (const level of buttons.keys())
    expect(await thief.tap(id, level, other(1))).toMatchObject({ detail: 'signature-required' });
  const proof = { action: 'PAY', kind: 'device-key', nonce: 'n', signature: 'AAAA', number: other(1) };
  expect(await ann.post(id, 'device-proof', proof)).toMatchObject({ detail: 'signature-required' });
  expect(await phoneAt(url, keys).tap(id, 3, number)).toMatchObject({ status: 'submitted' });
});
