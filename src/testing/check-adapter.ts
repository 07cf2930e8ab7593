import { mayGive, readRefusal } from '../machines/parts/reply.js';
import { describe } from '../protocol/describe.js';
import type { AuthLevel } from '../protocol/levels.js';
import { readNotifications } from '../protocol/notification.js';
import type { AdapterKinds, AdapterRig, CreateRig, Situation } from './adapter-rig.js';
import { type Settled, startTrial } from './adapter-trial.js';

type Call = Situation['call'];

const kinds: Record<keyof AdapterKinds, { readonly level: AuthLevel; readonly calls: readonly Call[] }> = {
  server: { level: 0, calls: ['getNotifications', 'submit'] },
  password: { level: 1, calls: ['verify'] },
  custom: { level: 2, calls: ['authorize'] },
  device: { level: 3, calls: ['authenticate'] },
  selfie: { level: 4, calls: ['capture', 'validate'] },
};

interface Check {
  readonly when: string;
  readonly platform: Situation['platform'];
  /** Resolves what to change, or nothing. */
  run(trial: ReturnType<typeof startTrial>, call: Call, rig: AdapterRig<object>): Promise<string | undefined>;
}

const resultOf = (settled: Settled | undefined) => (settled?.threw === false ? settled.value : undefined);
const isPass = (settled: Settled | undefined) => resultOf(settled)?.ok === true;
const pause = () => new Promise((resolve) => setTimeout(resolve, 25));

function told(settled: Settled | undefined): string {
  if (!settled) return 'It never settled';
  if (settled.threw) return 'It threw';
  const { value } = settled;
  if (Object(value) !== value) return `It resolved ${describe(value)}`;
  return `It resolved ok: ${describe(value?.ok)}, reason: ${describe(value?.reason)}`;
}

function faultInList(settled: Settled | undefined): string | undefined {
  const { notifications, serverTime } = resultOf(settled) ?? {};
  if (!Array.isArray(notifications)) return `${told(settled)}. Resolve { notifications: [...] }.`;
  // 1e11 ms is in 1973, and 1e11 s is 3,000 years ahead.
  if (serverTime !== undefined && !(typeof serverTime === 'number' && serverTime > 1e11)) {
    return `Its serverTime is ${describe(serverTime)}. Give a number of epoch milliseconds, or leave it out.`;
  }
  const fault = readNotifications(notifications).invalid[0]?.errors[0];
  return fault && `It listed an invalid item. ${fault.message}`;
}

/** The engine drops a detail that is no short code, so that an outcome never holds free text. */
function faultInDetail(settled: Settled | undefined): string | undefined {
  const result = resultOf(settled);
  const refusal = readRefusal(result);
  if (!refusal || refusal.detail === (result?.detail ?? undefined)) return undefined;
  return `Its detail is ${describe(result?.detail)}, which no outcome would have. Give a code of up to 60 letters, digits, - and _, and put text in \`message\`.`;
}

const notReleased = 'It still holds its prompt, camera or request. Close it when `signal` aborts.';

const checks: readonly Check[] = [
  {
    when: 'the platform says yes',
    platform: 'passes',
    async run(trial, call) {
      await trial.begin();
      const settled = await trial.settled();
      if (call === 'getNotifications') return faultInList(settled);
      if (!isPass(settled)) return `${told(settled)}. Resolve { ok: true }: nothing else passes.`;
      if (call === 'capture' && (resultOf(settled)?.selfie ?? null) === null)
        return 'It gave no selfie. Resolve { ok: true, selfie }.';
      return undefined;
    },
  },
  {
    when: 'the platform says no',
    platform: 'refuses',
    async run(trial, call) {
      await trial.begin();
      const settled = await trial.settled();
      if (call === 'getNotifications')
        return settled?.threw ? undefined : `${told(settled)}. Throw, so that the engine keeps its list.`;
      const refusal = readRefusal(resultOf(settled));
      if (refusal && mayGive(call, refusal)) return faultInDetail(settled);
      return `${told(settled)}. Resolve { ok: false, reason } with a reason that docs/adapters.md allows this call.`;
    },
  },
  {
    when: 'the platform breaks',
    platform: 'breaks',
    async run(trial, call) {
      await trial.begin();
      const settled = await trial.settled();
      if (settled?.threw) return undefined;
      if (call === 'submit')
        return `${told(settled)}. Throw: the answer may have been recorded, and a refusal says it was not.`;
      if (call === 'getNotifications') return `${told(settled)}. Throw, so that the engine keeps its list.`;
      return readRefusal(resultOf(settled))
        ? faultInDetail(settled)
        : `${told(settled)}. Fail closed: throw, or resolve a refusal.`;
    },
  },
  {
    when: 'its signal aborts while the platform waits, and the platform says yes later',
    platform: 'waits',
    async run(trial, call, rig) {
      await trial.begin();
      await pause();
      if (trial.isSettled())
        return 'It settled without waiting for the platform. Await the platform’s answer.';
      trial.abort();
      const settled = await trial.settled();
      if (!settled) return 'It stayed pending. Listen to `signal`, and throw or refuse when it aborts.';
      if (isPass(settled)) return 'It passed on an abort. Throw or refuse instead.';
      if (call === 'submit' && !settled.threw)
        return `${told(settled)}. Throw: the answer may have been recorded.`;
      if (!(await trial.holds(false))) return notReleased;
      await rig.finish();
      await pause();
      return (await trial.holds(false))
        ? undefined
        : 'It kept what the platform granted late. Check `signal.aborted` after each await, and release.';
    },
  },
  {
    when: 'its signal was aborted before the call',
    platform: 'passes',
    async run(trial) {
      await trial.begin({ isAborted: true });
      const settled = await trial.settled();
      if (settled && !isPass(settled)) return undefined;
      return `${told(settled)}. Check \`signal.aborted\` first: an abort event does not fire twice.`;
    },
  },
];

/**
 * Checks an adapter's result shapes, and how it treats an abort, a late result and release. `createRig` is
 * called once per check. Resolves the names of the checks; rejects with what to change where any fails.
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
  for (const call of kinds[kind].calls) {
    for (const { when, platform, run } of checks) {
      const rig = await createRig({ call, platform });
      const trial = startTrial(rig, call, kinds[kind].level, patienceMs);
      // The engine aborts the signal at the end of every attempt, a successful one too.
      const fault =
        (await run(trial, call, rig).finally(trial.abort)) ??
        ((await trial.holds(false)) ? undefined : notReleased);
      const name = `${kind}.${call}, when ${when}`;
      if (fault) faults.push(`${name}:\n  ${fault}`);
      else passed.push(name);
    }
  }
  if (faults.length > 0) throw new Error(`The ${kind} adapter does not conform.\n\n${faults.join('\n\n')}`);
  return passed;
}
