import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { requireMethods } from '../device-prompt.js';
import { clientHint, enrolmentRefusal, runEnrolmentStep } from '../device-proof.js';
import type { Verdict } from '../http/types.js';
import { readParts, type Step } from './parts.js';
import { readOrMakeSecret } from './secret.js';
import type {
  DeviceSetUp,
  DeviceSetUpOptions,
  SetUpPart,
  SetUpRefusal,
  SetUpResult,
  SetUpRun,
} from './types.js';

const allParts: readonly SetUpPart[] = ['signer', 'device', 'face'];

interface Plan {
  readonly takesOneApproval: boolean;
  readonly missing: readonly Step[];
}

function checkRun({ approval, parts, onPart }: SetUpRun): void {
  // The value is left out of the message, because it may be a secret.
  if (approval !== undefined && typeof approval !== 'string')
    throwInvalidOption('typeof approval', typeof approval, '"string"');
  if (parts !== undefined && !(Array.isArray(parts) && parts.every((part) => allParts.includes(part))))
    throwInvalidOption('parts', parts, 'a list of "signer", "device" and "face"');
  if (onPart !== undefined && typeof onPart !== 'function')
    throwInvalidOption('onPart', onPart, 'a function');
}

/** Runs work until the signal aborts. Any failure but a mistake in the options becomes a refusal. */
async function settle<Fields>(signal: AbortSignal | undefined, work: () => Promise<Verdict<Fields>>) {
  try {
    return await runEnrolmentStep(signal, work);
  } catch (cause) {
    const { code, detail, message } = toRecord(cause);
    if (code === 'invalid-options') throw cause;
    const reason = detail === 'set-up-not-offered' ? 'unsupported' : 'adapter-error';
    const known = typeof detail === 'string' ? detail : undefined;
    const refusal: SetUpRefusal = { ...enrolmentRefusal(reason, String(message ?? cause), known), cause };
    return refusal;
  }
}

/**
 * Sets this device up with one approval: it enrols the signer, the level-3 key and the face, as far as the verifier
 * offers them. Keep one for each signed-in user, because an unfinished set-up is resumed from its memory.
 *
 * @example
 * ```ts
 * import { explain } from 'stepup-engine';
 * import { createDeviceSetUp } from 'stepup-engine/adapters/set-up';
 * import { createWebAuthnAdapter } from 'stepup-engine/adapters/webauthn';
 *
 * const setUp = createDeviceSetUp({ client, device: createWebAuthnAdapter({ client }) });
 * const needsSetUp = (await setUp.check()).missing.length > 0;
 *
 * export async function onSetUpClick(code: string) {
 *   const result = await setUp.run({ approval: code });
 *   return result.ok ? 'This device is set up.' : explain(result).sentence;
 * }
 * ```
 */
export function createDeviceSetUp(options: DeviceSetUpOptions): DeviceSetUp {
  requireMethods('client', options?.client, ['getSetUpOffer', 'startSetUp'], clientHint);
  const { client, storage } = options;
  if (storage !== undefined)
    requireMethods('storage', storage, ['getItem', 'setItem'], 'pass localStorage or AsyncStorage');
  const findSteps = readParts(options);
  let secret: Promise<string> | undefined;
  /** The approval in use, and the token that the verifier has given for it. */
  let held: { readonly approval?: string | undefined; token?: string; expiresAt?: number } = {};
  /** What was left to do when the person dismissed the level-3 dialog. */
  let interrupted: Plan | undefined;
  let running: { readonly signal: AbortSignal | undefined; readonly result: Promise<unknown> } | undefined;

  async function survey(signal: AbortSignal | undefined) {
    const offer = await client.getSetUpOffer({ signal });
    const steps = await findSteps(offer, signal);
    const missing = steps.filter(({ isDone }) => !isDone);
    return { ok: true as const, takesOneApproval: offer.takesOneApproval, steps, missing };
  }

  /** Asks for every missing part, even beyond `parts`, so that a later run can add the face without a new approval. */
  async function start({ missing }: Plan, signal: AbortSignal | undefined) {
    const kinds = missing.map(({ kind }) => kind);
    const { approval } = held;
    const started = await settle(signal, async () => {
      secret ??= readOrMakeSecret(storage);
      return client.startSetUp({ approval, secret: await secret, kinds, signal });
    });
    if (started.ok) held = { ...held, token: started.token, expiresAt: Date.now() + started.expiresInMs };
    return started;
  }

  async function enrol(step: Step, { name, signal }: SetUpRun) {
    const verdict = await settle(signal, () =>
      step.enrol({ approval: held.token ?? held.approval, name, signal }),
    );
    if (verdict.ok || verdict.detail !== 'set-up-ended') return verdict;
    // A request of an earlier run may have arrived late, and used up this part by enrolling it.
    const now = await settle(signal, () => survey(signal));
    return !now.ok || !now.missing.some(({ part }) => part === step.part) ? now : verdict;
  }

  async function enrolMissing(call: SetUpRun): Promise<SetUpResult> {
    const { approval, parts = allParts, signal, onPart } = call;
    const hasExpired = held.expiresAt !== undefined && held.expiresAt <= Date.now();
    const isNewApproval = Boolean(approval) && (hasExpired || approval !== held.approval);
    if (isNewApproval) held = { approval };
    // Safari allows only one request between a tap and its passkey dialog, so that dialog reopens without a survey.
    const remembered = isNewApproval || hasExpired ? undefined : interrupted;
    interrupted = undefined;
    const plan = remembered
      ? { ok: true as const, ...remembered }
      : await settle(signal, () => survey(signal));
    if (!plan.ok) return plan;

    const wanted = plan.missing.filter(({ part }) => parts.includes(part));
    if (wanted.length > 0 && plan.takesOneApproval) {
      if (hasExpired && !isNewApproval) {
        const message = 'The set-up has expired. Run it again with a new approval.';
        return enrolmentRefusal('refused', message, 'set-up-ended');
      }
      const started = held.token ? undefined : await start(plan, signal);
      if (started && !started.ok) return started;
    }

    let { missing } = plan;
    for (const step of wanted) {
      onPart?.(step.part);
      const verdict = await enrol(step, call);
      if (!verdict.ok) {
        if (step.kind === 'webauthn' && verdict.reason === 'not-verified') interrupted = { ...plan, missing };
        return { ...verdict, part: step.part };
      }
      missing = missing.filter((other) => other !== step);
    }
    if (missing.length === 0 || !plan.takesOneApproval) held = {};
    return { ok: true };
  }

  return {
    async check({ signal } = {}) {
      const { steps, missing } = await survey(signal);
      const done = steps.filter(({ isDone }) => isDone);
      return { done: done.map(({ part }) => part), missing: missing.map(({ part }) => part) };
    },

    async run(call = {}) {
      checkRun(call);
      const previous = running;
      if (previous && !previous.signal?.aborted)
        return enrolmentRefusal('refused', 'An earlier run has not finished.', 'set-up-busy');
      const begin = () => enrolMissing(call);
      const result = previous ? previous.result.then(begin, begin) : begin();
      const current = { signal: call.signal, result };
      running = current;
      try {
        const ending = await result;
        // The verifier is done with this approval, and sending it again would count as a wrong guess.
        if (!ending.ok && ['not-approved', 'set-up-ended'].includes(ending.detail ?? '')) held = {};
        return ending;
      } finally {
        if (running === current) running = undefined;
      }
    },
  };
}
