// A verifier in a process that is frozen between requests, where no tick of the housekeeping comes.
import { setTimeout as sleep } from 'node:timers/promises';
import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { newDatabase } from '../support/databases.js';
import { isLoopback, webhookSecret } from '../support/host.js';
import { spyOnQueries } from '../support/queries.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';
import { createVendor, templateKeys } from '../support/vendor.js';

beforeEach(() => {
  const real = setTimeout;
  // Only the tick at the start comes. The next would come after a second.
  const spy = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((run, ms, ...rest) => real(run, ms === 1000 ? 3_600_000 : ms, ...rest));
  return () => spy.mockRestore();
});

const slowly = (response) => setTimeout(() => response.end(), 50);

describe('flush', () => {
  test('waits for a push and a callback that are in flight, and for their results to be stored', async () => {
    const { url: callback_url } = await receiver(slowly);
    const { verifier, bank, ann } = await start(await newDatabase(), { sendPush: () => sleep(50) });
    const id = await bank.create({ callback_url });
    await verifier.flush();
    expect(await bank.status(id)).toMatchObject({ delivery_status: 'NOTIFIED' });
    await ann.answer(id, 'STOP');
    await verifier.flush();
    expect(await bank.status(id)).toMatchObject({ callback_status: 'DELIVERED' });
  });

  test('gives a retry one try once it is due, and resolves although that try fails', async () => {
    const { url: callback_url, received } = await receiver((response) => response.writeHead(503).end());
    const sendPush = vi.fn(() => Promise.reject(new Error('The push service is down.')));
    const { verifier, bank, ann } = await start(await newDatabase(), {
      sendPush,
      callbacks: { origins: isLoopback, secret: webhookSecret, retryDelaysMs: [60_000, 60_000] },
    });
    const id = await bank.create({ callback_url });
    await ann.answer(id, 'STOP');
    await bank.create();
    await verifier.flush();
    await verifier.flush();
    expect(received).toHaveLength(1);
    sendPush.mockClear();
    advance(60_000);
    await verifier.flush();
    expect([received.length, sendPush.mock.calls.length]).toEqual([2, 1]);
  });

  test('sends the callbacks of expired requests, also more than may be in flight at once', async () => {
    const { url: callback_url, received } = await receiver(slowly);
    const { verifier, bank } = await start(await newDatabase());
    await times(70, () => bank.create({ callback_url, expires_in: 600 }));
    advance(600_000);
    await Promise.all([verifier.flush(), verifier.flush()]);
    expect(await verifier.metrics()).toMatchObject({ pendingCallbacks: 0 });
    expect(received.map(({ record }) => record.status)).toEqual(Array(70).fill('EXPIRED'));
  });

  test('does not wait for a long poll', async () => {
    const { verifier, bank, ann } = await start(await newDatabase());
    const id = await bank.create();
    const waiting = bank.call('GET', `/getRVNStatus.htm/${id}?waitMs=25000`);
    await eventually(async () => expect(await verifier.metrics()).toMatchObject({ waiting: 1 }));
    await verifier.flush();
    expect(await verifier.metrics()).toMatchObject({ waiting: 1 });
    await ann.answer(id, 'STOP');
    await waiting;
  });

  test('ends although a new push always starts before the last one ends', async () => {
    let isFlushed = false;
    const { verifier, bank } = await start(await newDatabase(), {
      floods: { pushes: 10_000 },
      sendPush: () => isFlushed || bank.create(),
    });
    await bank.create();
    await verifier.flush();
    expect((await verifier.metrics()).pendingPushes).toBeGreaterThan(0);
    isFlushed = true;
    await eventually(async () => expect(await verifier.metrics()).toMatchObject({ pendingPushes: 0 }));
  });

  test('logs a database failure, and still waits for the push in flight', async () => {
    let isSent = false;
    const sendPush = vi.fn(async () => {
      await sleep(200);
      isSent = true;
    });
    const { verifier, bank, logs } = await start(await newDatabase(), { sendPush });
    const queries = spyOnQueries();
    await bank.create();
    await eventually(() => expect(sendPush).toHaveBeenCalled());
    queries.breaks = () => true;
    await verifier.flush();
    expect(isSent).toBe(true);
    expect(logs).toContainEqual(expect.objectContaining({ event: 'housekeeping-failed' }));
  });

  test('waits for the tries in flight when the verifier is closing', async () => {
    const { url: callback_url } = await receiver(slowly);
    const { verifier, bank, ann, logs } = await start(await newDatabase());
    await ann.answer(await bank.create({ callback_url }), 'STOP');
    verifier.close();
    await verifier.flush();
    expect(logs.at(-1)).toMatchObject({ event: 'callback-delivered' });
  });
});

describe('runHousekeeping', () => {
  test('expires a request and calls back, and a later run deletes it after retentionDays', async () => {
    const { url: callback_url, received } = await receiver();
    const { verifier, bank } = await start(await newDatabase(), { retentionDays: 1 });
    const id = await bank.create({ callback_url, expires_in: 15 });
    advance(15_000);
    await verifier.runHousekeeping();
    expect(received).toMatchObject([{ record: { notification_uuid: id, status: 'EXPIRED' } }]);
    advance(86_400_000);
    await verifier.runHousekeeping();
    expect(await bank.status(id)).toMatchObject({ http: 404 });
  });

  test('asks a vendor again to erase a face', async () => {
    const vendor = createVendor();
    const { verifier, ann } = await start(await newDatabase(), {
      livenessSessions: { provider: vendor.provider, templateKeys },
      approveEnrolment: () => true,
    });
    const run = async ({ sessionId }) => vendor.stream(sessionId, 'ann') ?? { ok: true };
    const { credential } = await createLivenessSessionAdapter({ client: ann, run }).enrol();
    vendor.isDown = true;
    await verifier.revokeCredential('ann', credential.id);
    advance(3_600_000);
    await verifier.runHousekeeping();
    expect(vendor.faces.size).toBe(1);
    vendor.isDown = false;
    advance(3_600_000);
    await verifier.runHousekeeping();
    expect(vendor.faces.size).toBe(0);
  });

  test('does its other chores when one fails, and then rejects', async () => {
    const { verifier, bank } = await start(await newDatabase(), { retentionDays: 1 });
    const id = await bank.create();
    advance(2 * 86_400_000);
    spyOnQueries().breaks = (sql) => sql.includes('callback_due_at" <=');
    await expect(verifier.runHousekeeping()).rejects.toMatchObject({
      code: 'database-unavailable',
      message: 'runHousekeeping did not finish: The database is away.',
    });
    expect(await bank.status(id)).toMatchObject({ http: 404 });
  });

  test('rejects on a closed verifier', async () => {
    const { verifier } = await start(await newDatabase());
    await verifier.close();
    await expect(verifier.runHousekeeping()).rejects.toThrow('the verifier is closed');
  });
});
