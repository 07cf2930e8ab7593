import { validateActions, validateRequest } from 'stepup-engine';
import { describe, expect, test } from 'vitest';
import { fixture, startEngine } from '../support/engine.js';

const methods = ['pin', 'strong'];
const pay = { label: 'Pay', action: 'PAY', authlevel: 2 };
const check = (changes, options = { methods }) => validateActions([{ ...pay, ...changes }], options);

describe('a request', () => {
  test('names a known method at level 2, which is parsed to `method`', () => {
    expect(check({ authenticator: 'pin' }).value).toStrictEqual([{ ...pay, method: 'pin' }]);
  });

  test.each(['card', 'PIN', ' pin', 'device', '__proto__', ['pin']])(
    'that names %j is refused with the known names',
    (authenticator) => {
      expect(check({ authenticator }).errors).toMatchObject([
        { code: 'unknown-authenticator', message: expect.stringContaining('"pin", "strong"') },
      ]);
    },
  );

  test.each([0, 1, 3, 4])('cannot name a method at level %i', (authlevel) => {
    expect(check({ authlevel, authenticator: 'pin' }).errors).toMatchObject([
      { code: 'unknown-authenticator' },
    ]);
  });

  test.each([{}, { methods: [] }])('names no method with the options %j', (options) => {
    expect(check({ authenticator: 'pin' }, options).errors[0].message).toBe(
      '[0].authenticator: found "pin"; expected no authenticator for authlevel 2.',
    );
  });

  test.each([undefined, null, '', ' ', 'None'])(
    'with the authenticator %j is a plain level 2',
    (authenticator) => {
      expect(check({ authenticator }).value).toStrictEqual([pay]);
    },
  );

  test('cannot pass a built-in authenticator off as a method', () => {
    const result = check({ authenticator: 'Password' }, { methods: ['Password', 'pin'] });
    expect(result.errors).toMatchObject([{ code: 'authenticator-mismatch' }]);
  });

  test('keeps its method when it is parsed again', () => {
    const body = { ...fixture('generateRVN-request-levels'), actions: [{ ...pay, authenticator: 'pin' }] };
    const { value } = validateRequest(body, { methods });
    expect(validateRequest(value, { methods }).value.actions).toStrictEqual([{ ...pay, method: 'pin' }]);
    expect(check({ method: 'card' }).errors).toMatchObject([{ path: [0, 'method'] }]);
    expect(check({ method: 'strong', authenticator: 'pin' }).errors).toMatchObject([
      { code: 'conflicting-keys' },
    ]);
  });
});

describe('a notification', () => {
  const [item] = fixture('onGetNotifications').pArgs.response.ResponseData.notifications;
  async function list(changes) {
    const { stepUp } = await startEngine({ notifications: [{ ...item, actions: [{ ...pay, ...changes }] }] });
    return stepUp.getNotifications();
  }

  test.each(['pin', 'Card_reader-2', 'x'.repeat(40)])('may name the method %s', async (method) => {
    const { notifications } = await list({ authenticator: method });
    expect(notifications[0].actions).toStrictEqual([{ ...pay, method }]);
  });

  test.each([
    'device',
    'Selfie',
    'device-lda',
    'constructor',
    '__proto__',
    '2fa',
    'pïn',
    'pin\n',
    'x'.repeat(41),
  ])('that names %j is invalid, and never a plain level 2', async (authenticator) => {
    expect(await list({ authenticator })).toMatchObject({ notifications: [], invalid: [{ index: 0 }] });
  });

  test('cannot name a method at another level', async () => {
    expect((await list({ authlevel: 0, authenticator: 'pin' })).notifications).toEqual([]);
  });
});
