import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { Hooks } from '../../src/runtime/hooks.js';
import { Problem } from '../../src/runtime/refusals.js';
import { openDatabase } from '../../src/storage/open-database.js';
import { unseal } from '../../src/storage/seal.js';
import { Store } from '../../src/storage/store.js';
import { pruneTickets, ticketKind } from '../../src/storage/tickets.js';
import { runOnce } from '../../src/taps/once.js';

const settle = () => new Promise((resolve) => setTimeout(resolve, 30));

describe('tickets', () => {
  const [kind, binding] = [ticketKind('test'), { user: 'ann' }];
  async function withStore(work) {
    const store = Store.forWorkSince(await openDatabase(':memory:', () => {}, 5000), Date.now());
    await work(store).finally(() => store.db.destroy());
  }

  test('are replaced only from what was read, and pruned only once expired', () =>
    withStore(async (store) => {
      const { tickets } = store;
      const [token, other] = [
        await tickets.issue(kind, binding, { n: 1 }, 100),
        await tickets.issue(kind, binding, {}, 100),
      ];
      const replace = (from, to, expiresAt?) =>
        tickets.replace(kind, binding, token, { n: from }, { n: to }, expiresAt);
      expect([await replace(1, 2, 200), await replace(1, 3), await replace(2, 4)]).toEqual([
        true,
        false,
        true,
      ]);
      expect([await pruneTickets(store, 99, 10), await pruneTickets(store, 100, 10)]).toEqual([0, 1]);
      expect([
        await tickets.read(kind, binding, token, 199),
        await tickets.read(kind, binding, other, 0),
      ]).toEqual([{ n: 4 }, undefined]);
    }));

  test("a stored reply opens only with its request's id, and a copy of one that was not judged hears so", () =>
    withStore(async (store) => {
      const hooks = new Hooks(() => {}, 1000);
      const judge = (requestId, work, more?) =>
        runOnce(hooks, store, { binding, route: 'r', requestId, ...more }, work).catch((error) => error);
      await judge('r1', async () => ({ proof: 'p' }));
      const [{ data, purpose }] = await store.db.selectFrom('stepup_tickets').selectAll().execute();
      const keyFor = (text) => createHash('sha256').update(text).digest();
      const opened = unseal(
        JSON.parse(data).sealed,
        keyFor('stepup-reply-v1["r","ann",null,null,"r1"]'),
        'reply',
      );
      expect([purpose, JSON.parse(opened)]).toEqual(['reply', { result: { proof: 'p' } }]);

      const busy = () => Promise.reject(new Problem('rate-limited', 'Busy.', 700));
      await judge('r2', busy);
      expect(await judge('r2', expect.unreachable)).toMatchObject({
        code: 'rate-limited',
        retryAfterMs: 700,
      });
      const slow = () => settle().then(busy);
      const [, copy] = await Promise.all([0, 1].map(() => judge('r3', slow, { retriesProblems: true })));
      expect(copy).toMatchObject({ code: 'unavailable', message: expect.stringContaining('no verdict') });
    }));
});
