import { AsyncLocalStorage } from 'node:async_hooks';
import { getRequestListener } from '@hono/node-server';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { enterpriseAt, userAt } from '../support/callers.js';
import { newPostgres } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { listen, start } from '../support/start.js';

test('a level-3 approval takes 12 statements, from the request to its status', async () => {
  const rig = await start(await newPostgres());
  const device = await enrolDevice(rig.ann);

  // Housekeeping runs outside this context, so it is not counted.
  const route = new AsyncLocalStorage();
  function serve(request) {
    const [, name] = /([\w-]+)(\.htm.*)?$/.exec(new URL(request.url).pathname);
    return route.run(name, () => rig.verifier.fetch(request));
  }
  const url = await listen(getRequestListener(serve, { overrideGlobalObjects: false }));
  const [bank, ann] = [enterpriseAt(url), userAt(url)];
  const counts = {};
  const { query } = pg.Client.prototype;
  const spy = vi.spyOn(pg.Client.prototype, 'query').mockImplementation(function (...args) {
    const name = route.getStore();
    // A new connection asks for its process id, once.
    if (name && !String(args[0]).includes('pg_backend_pid')) counts[name] = (counts[name] ?? 0) + 1;
    return query.apply(this, args);
  });
  onTestFinished(() => {
    spy.mockRestore();
    route.disable();
  });

  const { notification_uuid: id } = await bank.generate(requestWith(), { 'idempotency-key': 'a' });
  const call = await ann.tap(id, 'PAY');
  const kind = 'device-key';
  const { nonce, statement } = await ann.getDeviceChallenge({ ...call, kind });
  const { proof } = await ann.proveDevice({ ...call, kind, nonce, signature: device.sign(statement) });
  await ann.answer(id, 'PAY', proof);
  expect(await bank.status(id)).toMatchObject({ is_ds_verified: true });
  expect(counts).toEqual({
    generateRVN: 1,
    notifications: 1,
    'device-challenge': 2,
    'device-proof': 5,
    answer: 2,
    getRVNStatus: 1,
  });
});
