import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer, get, request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../examples/playground/server/settings.js';
import { enterprise, request, startPlayground, temporaryFolder } from './start.js';

/** `fetch` would replace these headers. */
async function getWith(port, path, headers) {
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
  return response.resume();
}

async function ownServer(atEnd = onTestFinished) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEnd(() => server.close().closeAllConnections());
  return server;
}

const startBundled = (env, options) => startPlayground(env, { isBundled: true, ...options });

// One start serves every test that needs no settings of its own.
const atEnd = (cleanUp) => afterAll(async () => void (await cleanUp()));
const bank = await ownServer(atEnd);
const bankOrigin = `http://127.0.0.1:${bank.address().port}`;
const shared = await startBundled(
  { STEPUP_CALLBACK_ORIGINS: `http://localhost:1, ${bankOrigin}/` },
  { atEnd },
);

test('the enterprise routes sit at the root of both loopback names, for the user demo alone', async () => {
  const { call, port, url } = shared;
  for (const origin of [url, `http://127.0.0.1:${port}`]) {
    const { notification_uuid } = await call('generateRVN.htm', request(), { origin });
    expect(await call(`getRVNStatus.htm/${notification_uuid}`, undefined, { origin })).toMatchObject({
      status: 'ACTIVE',
    });
    expect(await call('cancelRVN.htm', { notification_uuid }, { origin })).toMatchObject({
      status: 'CANCELLED',
    });
  }
  expect(await call('generateRVN.htm', request({ user_id: 'other' }))).toMatchObject({ error_code: 3560 });
  expect(await call('generateRVN.htm', request(), { secret: 'wrong' })).toMatchObject({ error_code: 3527 });
  expect(await call('generateRVN.htm', request({ callback_url: `${url}/hook` }))).toMatchObject({
    error_code: 3502,
  });
});

test("other sites are refused, and the operator's secret is in nothing that it serves or prints", async () => {
  const { port, url, output } = shared;
  const statusWith = async (headers, path = '/config.json') =>
    (await getWith(port, path, headers)).statusCode;
  expect(await statusWith({ origin: url })).toBe(200);
  for (const host of [`rebound.example:${port}`, `localhost.example:${port}`, 'localhost:1'])
    expect(await statusWith({ host })).toBe(403);
  for (const origin of ['https://other.example', 'http://localhost:1', 'null']) {
    expect(await statusWith({ origin })).toBe(403);
  }
  for (const path of ['/device/notifications', '/bank/getRVNStatus.htm/any', '/bank/sent'])
    expect(await statusWith({}, path)).toBe(401);
  expect(await statusWith({}, '/visualizer/..%2f..%2fpackage.json')).toBe(404);

  // WebAuthn needs the name, so a browser is sent to it.
  expect((await getWith(port, '/', { 'sec-fetch-dest': 'document' })).headers.location).toBe(url);

  const served = await Promise.all(
    ['/', '/config.json', '/assets/main.js'].map(async (path) => (await fetch(url + path)).text()),
  );
  expect(served[1]).toContain(enterprise.id);
  expect(served.join() + output()).not.toContain(enterprise.secret);
});

test('it stops cleanly on either signal with a page connected and a client stalled, and keeps its requests and its own secret', async () => {
  const env = {
    STEPUP_DATA: join(temporaryFolder(), 'new folder'),
    STEPUP_ENTERPRISE_ID: '',
    STEPUP_ENTERPRISE_SECRET: '',
  };
  const first = await startPlayground(env);
  const [, id, secret] = /Enterprise +(\S+), secret (\S+)/.exec(first.output());
  const { notification_uuid } = await first.call('generateRVN.htm', request({ enterprise_id: id }), {
    id,
    secret,
  });
  for (const [list, wait] of [
    ['device/notifications', 'device/changes?waitMs=25000&since='],
    ['bank/sent', 'bank/sent?since='],
  ])
    first.asPhone(wait + (await first.asPhone(list)).version).catch(() => {});
  const headers = { expect: '100-continue', 'content-type': 'application/json', 'content-length': 99 };
  const stalled = httpRequest(`${first.url}/generateRVN.htm`, {
    method: 'POST',
    auth: `${id}:${secret}`,
    headers,
  });
  await once(
    stalled.on('error', () => {}),
    'continue',
  );
  expect(await first.stop('SIGINT')).toBe(0);

  const second = await startBundled(env);
  expect(await second.call(`getRVNStatus.htm/${notification_uuid}`, undefined, { id, secret })).toMatchObject(
    { status: 'ACTIVE' },
  );
  expect(await second.stop('SIGTERM')).toBe(0);

  const secrets = join(env.STEPUP_DATA, 'secrets.json');
  expect(JSON.parse(readFileSync(secrets, 'utf8')).passwordHash).toMatch(/^\$argon2id\$/);
  for (const file of [secrets, join(env.STEPUP_DATA, 'receipt-key.pem')])
    expect(statSync(file).mode & 0o077).toBe(0);
});

test('a callback goes to an origin that the operator listed', async () => {
  const id = await shared.send({ callback_url: `${bankOrigin}/hook` });
  const delivery = once(bank, 'request');

  await shared.asPhone(`device/notifications/${id}/answer`, { action: 'YES', idempotencyKey: 'one-answer' });
  const [callback, response] = await delivery;
  expect(callback.headers['webhook-signature']).toMatch(/^v1,/);
  expect(await json(callback)).toMatchObject({ notification_uuid: id, action_response: 'YES' });
  response.end();
});

test.each([
  [{ PORT: '80 80' }, 'PORT is "80 80"; expected a number'],
  [{ PORT: '65536' }, 'PORT is "65536"; expected a number'],
  [{ STEPUP_ENTERPRISE_ID: 'a' }, 'STEPUP_ENTERPRISE_ID is set and STEPUP_ENTERPRISE_SECRET is not'],
  [{ STEPUP_ENTERPRISE_SECRET: 'a' }, 'STEPUP_ENTERPRISE_SECRET is set and STEPUP_ENTERPRISE_ID is not'],
  [{ STEPUP_ENTERPRISE_ID: 'a:b', STEPUP_ENTERPRISE_SECRET: 'c' }, 'STEPUP_ENTERPRISE_ID holds a colon'],
  [{ STEPUP_REQUIRE_SIGNATURE: 'please' }, 'STEPUP_REQUIRE_SIGNATURE is "please"; expected 1 or 0'],
  [{ STEPUP_CALLBACK_ORIGINS: 'localhost:9000' }, 'STEPUP_CALLBACK_ORIGINS holds "localhost:9000"'],
  [{ STEPUP_CALLBACK_ORIGINS: 'http://localhost/hook' }, 'expected origins with no path'],
])('the settings %j are refused, with the cause', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});

test('a data folder that cannot be made ends the start with one line', async () => {
  await expect(startPlayground({ STEPUP_DATA: 'package.json' })).rejects.toThrow(
    /^Exit 1: The playground did not start. Cannot use .*STEPUP_DATA.*\n$/,
  );
});

test('a busy port is named, with the way out', async () => {
  const { port } = (await ownServer()).address();
  await expect(startBundled({ PORT: String(port) })).rejects.toThrow(
    `Port ${port} is already in use. Set PORT`,
  );
});

test.each(['secrets.json', 'receipt-key.pem', 'verifier.sqlite'])(
  'a damaged %s is reported and left as it is',
  async (name) => {
    const folder = temporaryFolder();
    const damaged = 'neither JSON nor a database '.repeat(100);
    writeFileSync(join(folder, name), damaged);
    await expect(startBundled({ STEPUP_DATA: folder })).rejects.toThrow(new RegExp(`did not start.*${name}`));
    expect(readFileSync(join(folder, name), 'utf8')).toBe(damaged);
  },
);
