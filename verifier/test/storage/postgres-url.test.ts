import { createVerifier } from 'stepup-verifier';
import { expect, test } from 'vitest';
import { assertOneHost } from '../../src/storage/postgres-url.js';
import { optionsWith } from '../support/start.js';

test.each([
  'postgres://stepup:hush@127.0.0.1:5432,127.0.0.1:5433/bank',
  'postgresql://stepup:hush@127.0.0.1,127.0.0.1/bank?target_session_attrs=read-write',
  'postgres://stepup:hush@[::1]:5432,[::1]:5433/bank',
  'postgres:///bank?host=127.0.0.1,127.0.0.1&password=hush',
])('%s is refused for its several hosts, without its password', async (database) => {
  const error = await createVerifier(optionsWith({ database })).catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining('several hosts'),
  });
  expect(error.message).not.toContain('hush');
});

test.each([
  'postgres://stepup:a,b@c@db.example/bank,eu?options=-c%20search_path=a,b',
  'postgres:///bank?host=/run/a,b',
  'postgres://%2Frun%2Fa,b/bank',
])('the comma in %s is no list of hosts', (url) => {
  expect(() => assertOneHost(url)).not.toThrow();
});
