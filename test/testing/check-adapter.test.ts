import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildNotification, checkAdapter } from 'stepup-engine/testing';
import { expect, test } from 'vitest';

const quick = { patienceMs: 50 };
const cancelled = { ok: false, reason: 'user-cancelled' };

/** A sensor that must be opened, which takes permission, and closed again. `flaw` breaks its adapter in one way. */
const deviceWith =
  (flaw) =>
  ({ platform }) => {
    let [isOpen, grant] = [false, () => {}];
    const open = async () => {
      if (platform === 'breaks') throw new Error('driver crashed');
      if (platform === 'waits')
        await new Promise((resolve) => {
          grant = resolve;
        });
      isOpen = true;
      return platform !== 'refuses';
    };
    const close = () => {
      isOpen = false;
    };

    async function read(signal) {
      const isMatch = await open().catch((error) => (flaw === 'fails open' ? true : Promise.reject(error)));
      if (flaw !== 'never closes' && !(flaw === 'keeps a late grant' && signal.aborted)) close();
      if (isMatch) return flaw === 'truthy pass' ? { ok: 'yes' } : { ok: true };
      if (flaw === 'throws for no') throw new Error('no match');
      return {
        ok: false,
        reason: { 'own reason': 'NO_MATCH', 'asks for a retry': 'wrong-password' }[flaw] ?? 'not-verified',
        detail: flaw === 'wordy detail' ? 'The finger was wet.' : 'wet-finger',
      };
    }

    async function authenticate({ signal }) {
      if (flaw === 'does not ask') return { ok: true };
      if (signal.aborted && flaw !== 'misses an early abort') return cancelled;
      const onAbort = flaw === 'passes on abort' ? { ok: true } : cancelled;
      const aborted = new Promise(
        (resolve) => flaw === 'ignores abort' || signal.addEventListener('abort', () => resolve(onAbort)),
      );
      return Promise.race([read(signal), aborted]);
    }
    return { adapter: { authenticate }, finish: () => grant(), isHolding: () => isOpen };
  };

test('a sound adapter passes, and the checks are named', async () => {
  const checks = await checkAdapter('device', deviceWith('nothing'));
  expect(checks).toHaveLength(5);
  expect(checks[0]).toBe('device.authenticate, when the platform says yes');
});

test.each([
  ['truthy pass', 'It resolved ok: "yes", reason: nothing. Resolve { ok: true }'],
  ['own reason', 'reason: "NO_MATCH". Resolve { ok: false, reason }'],
  ['asks for a retry', 'reason: "wrong-password". Resolve { ok: false, reason }'],
  ['throws for no', 'when the platform says no:\n  It threw.'],
  ['fails open', 'Fail closed'],
  ['does not ask', 'It settled without waiting for the platform'],
  ['ignores abort', 'It stayed pending. Listen to `signal`'],
  ['passes on abort', 'It passed on an abort'],
  ['misses an early abort', 'Check `signal.aborted` first'],
  ['never closes', 'Close it when `signal` aborts'],
  ['keeps a late grant', 'It kept what the platform granted late'],
])('an adapter with the flaw "%s" is told what to change', async (flaw, advice) => {
  await expect(checkAdapter('device', deviceWith(flaw), quick)).rejects.toThrow(advice);
});

const rigOf = (adapter) => () => ({ adapter, finish() {} });
const listing = (list) =>
  rigOf({ getNotifications: async () => list, submit: async () => ({ ok: false, reason: 'refused' }) });

test.each([
  ['server', listing([buildNotification()]), 'Resolve { notifications: [...] }'],
  [
    'server',
    listing({ notifications: [], serverTime: 1_770_801_600 }),
    'Give a number of epoch milliseconds',
  ],
  [
    'server',
    listing({ notifications: [{ id: 'n1' }] }),
    'It listed an invalid item. notification_uuid: found nothing',
  ],
  ['server', listing({ notifications: [] }), 'Throw, so that the engine keeps its list'],
  [
    'server',
    listing({ notifications: [] }),
    'the answer may have been recorded, and a refusal says it was not',
  ],
  [
    'selfie',
    rigOf({ capture: async () => ({ ok: true }), validate: async () => ({ ok: true }) }),
    'It gave no selfie',
  ],
  ['camera', rigOf({}), 'kind: found "camera"; expected server or password'],
])('a broken %s adapter is told what to change (%#)', async (kind, createRig, advice) => {
  await expect(checkAdapter(kind, createRig, quick)).rejects.toThrow(advice);
});

test('a detail that no outcome would have is named', async () => {
  await expect(checkAdapter('device', deviceWith('wordy detail'), quick)).rejects.toThrow(
    'Its detail is "The finger was wet.", which no outcome would have.',
  );
});

/** A server adapter with both optional methods. `flaws` replaces what a call resolves in a situation. */
const serverWith =
  (flaws = {}) =>
  ({ platform }) => {
    const expired = { ok: false, reason: 'expired' };
    const results = {
      getNotifications: { passes: { notifications: [] } },
      submit: { passes: { ok: true }, refuses: expired },
      checkAnswer: { passes: { ok: true }, refuses: expired, pending: undefined, ...flaws.checkAnswer },
      waitForChange: { passes: true, refuses: false, ...flaws.waitForChange },
    };
    let situation = platform;
    const method =
      (endings) =>
      async ({ signal }) => {
        if (situation === 'waits') await once(signal, 'abort');
        const key = signal.aborted ? 'aborted' : situation;
        if (!(key in endings)) throw new Error('No verdict.');
        return endings[key];
      };
    return {
      adapter: Object.fromEntries(Object.entries(results).map(([name, endings]) => [name, method(endings)])),
      finish() {},
      leavePending() {
        situation = 'pending';
      },
    };
  };

test("a server adapter's optional methods are checked where it has them", async () => {
  const checks = await checkAdapter('server', serverWith());
  expect(checks).toHaveLength(21);
  expect(checks).toContain('server.checkAnswer, when the notification is still pending');
  expect(checks).toContain('server.waitForChange, when the platform breaks');
});

test('a rig is not asked for a method that its adapter lacks, nor for a case that it cannot stage', async () => {
  const asked = [];
  const checks = await checkAdapter('server', (situation) => {
    asked.push(situation.call);
    const { adapter, finish } = serverWith()(situation);
    return { adapter: { ...adapter, waitForChange: undefined }, finish };
  });
  expect(checks).toHaveLength(15);
  expect(asked).toHaveLength(15);
  expect(asked).not.toContain('waitForChange');
});

const never = new Promise(() => {});
const refused = { ok: false, reason: 'refused' };

test.each([
  ['checkAnswer', { passes: { recorded: true } }, /says yes:\n.*Resolve \{ ok: true \}/],
  ['checkAnswer', { passes: undefined }, /says yes:\n {2}It resolved nothing/],
  ['checkAnswer', { refuses: { ok: true } }, /says no:\n {2}It resolved ok: true/],
  ['checkAnswer', { refuses: cancelled }, /says no:\n.*a reason that docs\/adapters.md allows/],
  ['checkAnswer', { pending: { ok: true } }, /still pending:\n.*Resolve nothing/],
  ['checkAnswer', { pending: refused }, /still pending:\n.*Resolve nothing/],
  ['checkAnswer', { breaks: refused }, /breaks:\n.*the answer may have been recorded/],
  ['checkAnswer', { breaks: { ok: true } }, /breaks:\n {2}It resolved ok: true/],
  ['checkAnswer', { aborted: never }, /It stayed pending/],
  ['checkAnswer', { aborted: { ok: true } }, /It passed on an abort/],
  ['waitForChange', { passes: undefined }, /says yes:\n.*Resolve true/],
  ['waitForChange', { refuses: { changed: false } }, /says no:\n.*any truthy value/],
  ['waitForChange', { breaks: true }, /breaks:\n {2}It resolved true/],
  ['waitForChange', { aborted: never }, /It stayed pending/],
  ['waitForChange', { aborted: true }, /It passed on an abort/],
])('a %s that resolves %o is told what to change', async (call, flaw, advice) => {
  const checking = checkAdapter('server', serverWith({ [call]: flaw }), quick);
  await expect(checking).rejects.toThrow(`server.${call}, when`);
  await expect(checking).rejects.toThrow(advice);
});

test('a waitForChange that waits out `waitMs` is sound only if it also ends on an abort', async () => {
  const waitingOut = (hearsAbort) => (situation) => {
    const rig = serverWith()(situation);
    rig.adapter.waitForChange = async ({ waitMs, signal }) => {
      signal.throwIfAborted();
      return (
        situation.platform === 'passes' || sleep(waitMs, false, hearsAbort ? { signal } : { ref: false })
      );
    };
    return rig;
  };
  expect(await checkAdapter('server', waitingOut(true), quick)).toHaveLength(21);
  await expect(checkAdapter('server', waitingOut(false), quick)).rejects.toThrow('It stayed pending');
});
