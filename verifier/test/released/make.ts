// Wrote data/, once. It overwrites nothing.
// Usage: scripts/with-postgres.sh npx tsx verifier/test/released/make.ts BUILT-CHECKOUT-OF-THE-RELEASE
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { runApp } from './app.js';
import { callersOn, dataFile, descriptor, fetchOf, hostOptions, password, webhookSecret } from './host.js';

const load = (path) => import(resolve(process.argv[2], path));
const engine = { ...(await load('dist/esm/index.js')), ...(await load('dist/esm/adapters/http/index.js')) };
const { createVerifier } = await load('verifier/dist/verifier/src/index.js');
const { writeTemplate } = await load('verifier/dist/verifier/src/face/template.js');
const template = writeTemplate([descriptor]);

const write = (name, content) => writeFileSync(dataFile(name), content, { flag: 'wx' });
const writeJson = (name, value) => write(name, `${JSON.stringify(value, null, 2)}\n`);

async function recordTraffic() {
  const verifier = await createVerifier({ ...hostOptions(template), database: ':memory:' });
  let log = [];
  async function fetch(url, { method, headers, body }) {
    const response = await fetchOf(verifier)(url, { method, headers, body });
    const { pathname, search } = new URL(url);
    log.push({
      method,
      path: pathname + search,
      headers: Object.fromEntries(new Headers(headers)),
      body: body && JSON.parse(body),
      status: response.status,
      reply: await response.clone().json(),
    });
    return response;
  }
  const { seen, statements, leave } = await runApp(engine, fetch);
  await leave();
  const exchanges = log;

  log = [];
  const { create, user } = callersOn(fetch);
  const answer = { action: 'L0', idempotencyKey: 'key', unknownKey: 'ignored' };
  await user('bob')(`/device/notifications/${await create({ user_id: 'bob' })}/answer`, answer);
  await user('bob')('/device/unknown-route');
  const [, unknownKey, unknownRoute] = log;
  await verifier.close();
  writeJson('traffic.json', { exchanges, statements, seen, unknownKey, unknownRoute });
}

/** Fills a database, and resolves what the release then says of it. */
async function fill(database) {
  const receiver = createServer((request, response) =>
    response.writeHead(request.url === '/up' ? 200 : 500).end(),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const callbackOrigin = `http://127.0.0.1:${receiver.address().port}`;
  const callbacks = { origins: [callbackOrigin], secret: webhookSecret, retryDelaysMs: [30_000] };
  const sendPush = ({ userId }) => (userId === 'ann' ? undefined : 'FAILED_TO_NOTIFY');
  const verifier = await createVerifier({ ...hostOptions(template), database, callbacks, sendPush });
  const { bank, user, create } = callersOn(fetchOf(verifier));
  const step = (who, id, name, body) => user(who)(`/device/notifications/${id}/${name}`, body);
  const pass = (ms) => {
    const { now } = Date;
    Date.now = () => now() + ms;
    return sleep(2500);
  };

  const { seen, statements } = await runApp(engine, fetchOf(verifier), { controls: { theme: ['dark'] } });
  const ids = Object.fromEntries(
    Object.entries(seen).flatMap(([name, { record }]) => (record ? [[name, record.notification_uuid]] : [])),
  );
  async function answered(name, path) {
    ids[name] = await create({ msg_id: name, callback_url: callbackOrigin + path });
    await step('ann', ids[name], 'answer', { action: 'L0', idempotencyKey: name });
    await sleep(500);
  }
  ids.expired = await create({ msg_id: 'expired', expires_in: 30 });
  await answered('callback-delivered', '/up');
  await answered('callback-failed', '/down');
  await pass(31_000);
  await answered('callback-due', '/down');
  ids.overdue = await create({ msg_id: 'overdue', expires_in: 60, callback_url: `${callbackOrigin}/up` });
  ids.pending = await create({ msg_id: 'pending' });

  for (const [who, typos] of [
    ['bob', 3],
    ['cat', 1],
  ]) {
    ids[who] = await create({ msg_id: who, user_id: who });
    for (let typo = 0; typo < typos; typo++)
      await step(who, ids[who], 'password-proof', { action: 'L1', password: 'wrong' });
  }
  const { proof } = await step('ann', ids.pending, 'password-proof', { action: 'L1', password });
  const { nonce } = await step('ann', ids.pending, 'device-challenge', { action: 'L3', kind: 'device-key' });
  const selfie = await step('ann', ids.pending, 'selfie-challenge', { action: 'L4' });
  await sleep(500);

  const replies = {};
  for (const id of Object.values(ids)) replies[id] = await bank(`/getRVNStatus.htm/${id}`);
  const device = {};
  for (const path of ['notifications', 'history', 'history?keyword=ORLA&action=L3', 'credentials'])
    device[path] = await user('ann')(`/device/${path}`);
  await verifier.close();
  receiver.close().closeAllConnections();
  const unused = { proof, nonce, selfie };
  const statement = statements[0];
  return { closedAt: Date.now(), callbackOrigin, ids, records: replies, device, unused, statement };
}

await recordTraffic();
write('template.bin', template);

const folder = mkdtempSync(join(tmpdir(), 'stepup-'));
writeJson('sqlite.json', await fill(join(folder, 'stepup.sqlite')));
for (const name of ['stepup.sqlite', 'stepup.sqlite-wal'])
  write(`${name}.gz`, gzipSync(readFileSync(join(folder, name))));
rmSync(folder, { recursive: true });

writeJson('postgres.json', await fill(process.env.DATABASE_URL));
const dump = execFileSync('pg_dump', ['--column-inserts', '--no-owner', process.env.DATABASE_URL], {
  encoding: 'utf8',
});
// Without the schema's name and the session's settings, it loads into any schema.
const statements = dump
  .replace(/^(--|\\|SET |SELECT pg_catalog\.set_config).*\n/gm, '')
  .replaceAll('public.', '');
write('postgres.sql', `${statements.replace(/\n{3,}/g, '\n\n').trim()}\n`);
