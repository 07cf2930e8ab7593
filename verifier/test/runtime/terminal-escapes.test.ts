import { join } from 'node:path';
import { createVerifier } from 'stepup-verifier';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { optionsWith, start } from '../support/start.js';

const steering = '\u001b\u007f\u0085\u009b\u061c\u200f\u2028\u2029\u202e\u2066\n';
const text = `Zoë${steering}`;
const steeringIn = (output) => [...steering].filter((character) => output.includes(character));

test('the default log escapes what could steer a terminal, and its line is JSON of the same text', async () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => printed.mockRestore());
  const { ann } = await start(undefined, {
    log: undefined,
    authenticateUser: () => text,
    lockouts: { enrolment: { attempts: 1 } },
  });
  await ann.startWebAuthnEnrolment();
  const [[line]] = printed.mock.calls;
  expect(steeringIn(line)).toEqual([]);
  expect(line).toContain('Zoë');
  expect(JSON.parse(line)).toMatchObject({ event: 'locked', userId: text });
});

test.each([
  ["an unknown option's name", { [text]: 1 }],
  ["the database's path", { database: join(import.meta.filename, text) }],
])('an error at the start escapes %s', async (_, changes) => {
  const { message } = await createVerifier(optionsWith(changes)).catch((error) => error);
  expect(message).toContain('Zoë');
  expect(steeringIn(message)).toEqual([]);
});

test("an error of the bank's client escapes what the server said", async () => {
  const fetch = async () => Response.json({ error_code: 3558, error_message: text }, { status: 404 });
  const client = createEnterpriseClient({ url: 'http://127.0.0.1', fetch });
  const { message } = await client.status('a').catch((error) => error);
  expect(message).toContain('Zoë');
  expect(steeringIn(message)).toEqual([]);
});
