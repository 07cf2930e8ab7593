import { validateActions } from 'stepup-engine';
import { expect, test } from 'vitest';
import { everyLevel, startEngine } from '../support/engine.js';

const withNumber = (fields = { match_number: true, number_digits: 3 }) => {
  const item = everyLevel();
  return { notifications: [{ ...item, actions: item.actions.map((action) => ({ ...action, ...fields })) }] };
};

test.each([0, 1, 2, 3, 4])(
  'at level %i each adapter gets the number, and no observer does',
  async (level) => {
    const seen = [];
    const { stepUp, calls, answerAll } = await startEngine(withNumber(), {
      inspect: (event) => seen.push(event),
    });
    stepUp.subscribe((snapshot) => seen.push(snapshot));
    expect(stepUp.getSnapshot().notifications[0].actions[level].numberDigits).toBe(3);
    answerAll();
    expect(await stepUp.updateNotification('n1', `L${level}`, { number: ' 0x7 ' })).toMatchObject({
      status: 'submitted',
    });
    expect(new Set(calls.map(({ number }) => number))).toEqual(new Set(['0x7']));
    expect(JSON.stringify(seen)).not.toContain('0x7');
  },
);

test.each([undefined, {}, { number: ' ' }])(
  'with %j for the number, nothing is asked or sent',
  async (options) => {
    const { stepUp, calls, questions } = await startEngine(withNumber());
    for (const action of ['L0', 'L1', 'L3', 'L4']) {
      const outcome = await stepUp.updateNotification('n1', action, options);
      expect(outcome).toMatchObject({ status: 'failed', reason: 'not-verified', detail: 'number-required' });
    }
    expect([calls, questions]).toEqual([[], []]);
  },
);

test('a number that is not text is misuse, and is not quoted', async () => {
  const { stepUp } = await startEngine(withNumber());
  const error = await stepUp.updateNotification('n1', 'L0', { number: 417 }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'invalid-options', message: 'number: found "number"; expected text.' });
});

test.each([undefined, 0, 10, '3x', [3, 3], null])(
  'a button with %j digits makes its request invalid',
  async (digits) => {
    const { stepUp } = await startEngine(withNumber({ match_number: true, number_digits: digits }));
    expect(stepUp.getSnapshot().invalid[0].errors[0].path).toEqual(['actions', 0, 'number_digits']);
  },
);

test.each([
  [true, true],
  ['TRUE', true],
  [false, undefined],
  ['false', undefined],
  [null, undefined],
  ['', undefined],
])('in a request, match_number %j means %s', (given, meant) => {
  const { value } = validateActions([{ label: 'a', action: 'A', matchNumber: given }]);
  expect(value).toEqual([{ label: 'a', action: 'A', authlevel: 0, match_number: meant }]);
});

test.each([1, 'yes', 'untrue', 'true!', [true], {}])('match_number %j is refused, not guessed', (given) => {
  const { errors } = validateActions([{ label: 'a', action: 'A', match_number: given }]);
  expect(errors).toMatchObject([
    { path: [0, 'match_number'], message: expect.stringContaining('true or false') },
  ]);
});
