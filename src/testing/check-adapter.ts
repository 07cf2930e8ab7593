import { describe } from '../protocol/describe.js';
import type { AuthLevel } from '../protocol/levels.js';
import { contracts, describeSettled, requirePending } from './adapter-contracts.js';
import type { AdapterKinds, AdapterRig, CreateRig, Situation } from './adapter-rig.js';
import { createTestCall } from './test-call.js';

type Call = Situation['call'];

interface KindOfAdapter {
  readonly level: AuthLevel;
  readonly calls: readonly Call[];
  /** Checked where the adapter has them. */
  readonly optionalCalls?: readonly Call[];
}

const kinds: Record<keyof AdapterKinds, KindOfAdapter> = {
  server: {
    level: 0,
    calls: ['getNotifications', 'submit'],
    optionalCalls: ['checkAnswer', 'waitForChange'],
  },
  password: { level: 1, calls: ['verify'] },
  custom: { level: 2, calls: ['authorize'] },
  device: { level: 3, calls: ['authenticate'] },
  selfie: { level: 4, calls: ['capture', 'validate'] },
};

interface Check {
  readonly when: string;
  readonly platform: Situation['platform'];
  /** Whether this call and this rig have such a case. By default, all do. */
  appliesTo?(call: Call, rig: AdapterRig<object>): boolean;
  /** Resolves advice on what to change, or `undefined` if the check passed. */
  run(
    testCall: ReturnType<typeof createTestCall>,
    call: Call,
    rig: AdapterRig<object>,
  ): Promise<string | undefined>;
}

const pause = () => new Promise((resolve) => setTimeout(resolve, 25));

const notReleased = 'It still holds its prompt, camera or request. Close it when `signal` aborts.';

const checkResult = (platform: 'passes' | 'refuses' | 'breaks', when: string): Check => ({
  when,
  platform,
  async run(testCall, call) {
    await testCall.begin();
    return contracts[call][platform](await testCall.waitForResult());
  },
});

const checks: readonly Check[] = [
  checkResult('passes', 'the platform says yes'),
  checkResult('refuses', 'the platform says no'),
  checkResult('breaks', 'the platform breaks'),
  {
    when: 'its signal aborts while the platform waits, and the platform says yes later',
    platform: 'waits',
    async run(testCall, call, rig) {
      // If `waitMs` ran out, that would settle the call and hide whether the abort does.
      await testCall.begin(call === 'waitForChange' ? { changes: { waitMs: 25_000 } } : {});
      await pause();
      if (testCall.isSettled())
        return 'It settled without waiting for the platform. Await the platform’s answer.';
      testCall.abort();
      const settled = await testCall.waitForResult();
      if (!settled) return 'It stayed pending. Listen to `signal`, and throw or refuse when it aborts.';
      if (contracts[call].countsAsPass(settled)) return 'It passed on an abort. Throw or refuse instead.';
      if (call === 'submit' && !settled.threw)
        return `${describeSettled(settled)}. Throw: the answer may have been recorded.`;
      if (!(await testCall.waitForHolding(false))) return notReleased;
      await rig.finish();
      await pause();
      return (await testCall.waitForHolding(false))
        ? undefined
        : 'It kept what the platform granted late. Check `signal.aborted` after each await, and release.';
    },
  },
  {
    when: 'its signal was aborted before the call',
    platform: 'passes',
    async run(testCall, call) {
      await testCall.begin({ isAborted: true });
      const settled = await testCall.waitForResult();
      if (settled && !contracts[call].countsAsPass(settled)) return undefined;
      return `${describeSettled(settled)}. Check \`signal.aborted\` first: an abort event does not fire twice.`;
    },
  },
  {
    when: 'the notification is still pending',
    platform: 'refuses',
    appliesTo: (call, rig) => call === 'checkAnswer' && rig.leavePending !== undefined,
    async run(testCall, _call, rig) {
      await rig.leavePending?.();
      await testCall.begin();
      return requirePending(await testCall.waitForResult());
    },
  },
];

/**
 * Checks an adapter against the engine's contract: the shape of its results, and how it handles an abort, a late
 * result and clean-up. `createRig` is called once per check. Resolves the names of the checks, or rejects with advice
 * for each one that fails.
 *
 * @example
 * ```ts
 * import type { DeviceAdapter } from 'stepup-engine';
 * import { checkAdapter, type Situation } from 'stepup-engine/testing';
 *
 * declare function createFakeSensor(acts: Situation['platform']): { isOpen: boolean; sayYes(): void };
 * declare function createSensorAdapter(sensor: unknown): DeviceAdapter;
 *
 * await checkAdapter('device', ({ platform }) => {
 *   const sensor = createFakeSensor(platform);
 *   return { adapter: createSensorAdapter(sensor), finish: sensor.sayYes, isHolding: () => sensor.isOpen };
 * });
 * ```
 */
export async function checkAdapter<Kind extends keyof AdapterKinds>(
  kind: Kind,
  createRig: CreateRig<Kind>,
  /** `patienceMs`: real milliseconds to wait for a result or a release. Default 2,000. */
  { patienceMs = 2000 }: { readonly patienceMs?: number } = {},
): Promise<readonly string[]> {
  if (!Object.hasOwn(kinds, kind))
    throw new Error(`kind: found ${describe(kind)}; expected ${Object.keys(kinds).join(' or ')}.`);
  const passed: string[] = [];
  const faults: string[] = [];
  const { level, calls, optionalCalls = [] } = kinds[kind];
  // The previous check's rig shows which optional methods the adapter has, so that no rig is made for a missing one.
  let rig: AdapterRig<object> | undefined;
  for (const call of [...calls, ...optionalCalls]) {
    if (rig && optionalCalls.includes(call) && !Reflect.get(rig.adapter, call)) continue;
    for (const { when, platform, appliesTo, run } of checks) {
      if (rig && appliesTo?.(call, rig) === false) continue;
      rig = await createRig({ call, platform });
      const testCall = createTestCall(rig, call, level, patienceMs);
      // The engine aborts the signal at the end of every attempt, a successful one too.
      const fault =
        (await run(testCall, call, rig).finally(testCall.abort)) ??
        ((await testCall.waitForHolding(false)) ? undefined : notReleased);
      const name = `${kind}.${call}, when ${when}`;
      if (fault) faults.push(`${name}:\n  ${fault}`);
      else passed.push(name);
    }
  }
  if (faults.length > 0) throw new Error(`The ${kind} adapter does not conform.\n\n${faults.join('\n\n')}`);
  return passed;
}
