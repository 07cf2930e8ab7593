import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createVerifier } from 'stepup-verifier';
import { expect, test } from 'vitest';
import { optionsWith } from '../support/start.js';

const verify = () => true;

test.each([
  [{ both: { allOf: [] } }, 'methods.both.allOf: expected at least one step'],
  [{ either: { anyOf: [] } }, 'methods.either.anyOf: expected at least one step'],
  [{ pin: {} }, 'methods.pin.verify: expected a function'],
  [{ pin: undefined }, 'methods.pin: '],
  [{ sms: { send: verify } }, 'methods.sms.verify: expected a function'],
  [{ pin: { verify, attemps: 5 } }, '"attemps"'],
  [{ pin: { verify, attempts: 0 } }, 'methods.pin.attempts'],
  [{ both: { allOf: ['device'], anyOf: ['password'] } }, '"anyOf"'],
  [{ both: { allOf: ['device'], verify } }, '"verify"'],
  [{ a: { allOf: ['a'] } }, 'circular: a > a'],
  [{ a: { allOf: ['b'] }, b: { anyOf: ['device', 'c'] }, c: { allOf: ['b'] } }, 'circular: b > c > b'],
  [{ pin: { verify }, a: { allOf: ['PIN'] } }, 'step "PIN"; expected password, device, selfie, pin, a'],
  [{ a: { anyOf: ['constructor'] } }, 'found the step "constructor"'],
  [{ a: { allOf: ['selfie'] } }, 'needs the option selfie or livenessSessions'],
  [{ password: { verify } }, 'methods.password: expected a name'],
  [{ 'my pin': { verify } }, 'methods["my pin"]: expected a name'],
  [{ ['__proto__']: { verify } }, 'methods.__proto__: expected a name'],
  [new Map([['pin', { verify }]]), 'methods: expected a plain object'],
  [['pin'], 'methods: expected a plain object'],
])('a method that cannot work is refused at start-up, with the cause (%#)', async (methods, cause) => {
  await expect(createVerifier(optionsWith({ methods }))).rejects.toMatchObject({
    code: 'invalid-options',
    message: expect.stringContaining(cause),
  });
});

test('a password step needs the verifyPassword hook', async () => {
  const options = optionsWith({
    verifyPassword: undefined,
    methods: { a: { anyOf: ['device', 'password'] } },
  });
  await expect(createVerifier(options)).rejects.toThrow(
    'methods.a: the step "password" needs verifyPassword',
  );
});

test.each(['password', '', undefined])('the client refuses %j as the name of a method', (name) => {
  expect(() => createVerifierClient({ url: '/stepup' }).method(name)).toThrow('the name of a method');
});
