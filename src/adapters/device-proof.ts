import { refusal, requireMethods, untilAborted } from './device-prompt.js';
import type { DeviceChallenge, DeviceEvidence, VerifierClient, VerifierRefusal } from './http/types.js';
import type { AdapterCall, Refusal, RefusalReason, Result } from './types.js';

/**
 * The two client calls that turn a passed prompt into a proof. `createVerifierClient` provides them, or you can. An
 * adapter fetches the challenge before it prompts, so nobody is prompted for a request that has expired, or that none
 * of their credentials may answer.
 */
export type DeviceClient = Pick<VerifierClient, 'getDeviceChallenge' | 'proveDevice'>;

/** One way of proving level 3 to a verifier. */
interface ProofMethod {
  readonly kind: DeviceEvidence['kind'];
  /** Gives the reason why this device cannot answer, if there is one. */
  readonly check?: () => Promise<Refusal | undefined>;
  /** Prompts the person. */
  readonly ask: (challenge: DeviceChallenge) => Promise<{ ok: true; evidence: DeviceEvidence } | Refusal>;
}

export const clientHint = 'pass what createVerifierClient returns';

export function requireClient(client: unknown): void {
  requireMethods('client', client, ['getDeviceChallenge', 'proveDevice'], clientHint);
}

/**
 * Gets a challenge, prompts the person and sends the evidence. No step starts after an abort, so a late "yes" is
 * never sent.
 */
export async function proveDevice(
  client: DeviceClient,
  call: AdapterCall,
  method: ProofMethod,
): Promise<Result> {
  const { signal } = call;
  const unavailable = method.check && (await untilAborted(signal, method.check));
  if (unavailable) return unavailable;
  const challenge = await untilAborted(signal, () =>
    client.getDeviceChallenge({ ...call, kind: method.kind }),
  );
  if (!challenge.ok) return challenge;
  const answer = await untilAborted(signal, () => method.ask(challenge));
  if (!answer.ok) return answer;
  return untilAborted(signal, () => client.proveDevice({ ...call, ...answer.evidence }));
}

/**
 * Runs a prompt that only says yes or no. If there is a client, a yes is sent to the verifier as `unverified`
 * evidence.
 */
export function reportUnverifiedPrompt(
  client: DeviceClient | undefined,
  call: AdapterCall,
  showPrompt: () => Promise<Result>,
): Promise<Result> {
  if (!client) return showPrompt();
  return proveDevice(client, call, {
    kind: 'unverified',
    async ask({ nonce }) {
      const result = await showPrompt();
      return result.ok ? { ok: true, evidence: { kind: 'unverified', nonce } } : result;
    },
  });
}

/** Builds the refusal for an enrolment that failed on the device, in the same shape as the verifier's refusals. */
export const enrolmentRefusal = (
  reason: RefusalReason,
  message: string,
  detail?: string,
): VerifierRefusal => ({
  ...refusal(reason, detail),
  message,
});

/** Runs one step of an enrolment, and resolves a refusal as soon as the signal aborts. */
export async function runEnrolmentStep<T extends { ok: true } | VerifierRefusal>(
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
  dismiss?: () => void,
): Promise<T | VerifierRefusal> {
  const step = await untilAborted(signal, async () => ({ ok: true as const, result: await work() }), dismiss);
  return step.ok ? step.result : enrolmentRefusal(step.reason, 'The enrolment was aborted.');
}
