import { callSafely } from '../../protocol/call-safely.js';
import type { Framing, GuidedSelfieCalls, Hint, Progress } from '../http/selfie.js';
import type { Enrolment, Movement, SelfieEvidence, Verdict } from '../http/types.js';
import type { AdapterCall } from '../types.js';
import type { Exchange, Facts, Reply } from './exchange.js';
import { CameraFault } from './faults.js';
import type { Pose } from './poses.js';
import type { CaptureSession } from './session.js';
import type { CameraAdapterOptions, Guidance } from './types.js';
import type { Viewfinder } from './viewfinder.js';

/** A smaller change of the deadline is only network jitter, and is not shown. */
const deadlineJitterMs = 1000;

export interface CaptureGatewayOptions {
  readonly client: CameraAdapterOptions['client'];
  readonly session: CaptureSession;
  readonly exchange: Exchange;
  readonly viewfinder: Viewfinder;
  readonly stepTimeoutMs: number | undefined;
  readonly report: (error: unknown) => void;
  /** The arguments of the adapter call. An enrolment has no `call`, and only a validation has a `selfie`. */
  readonly call?: AdapterCall;
  readonly selfie?: SelfieEvidence;
  readonly enrolment?: Enrolment;
}

export type RequestName =
  | 'start'
  | 'challenge'
  | 'hint'
  | 'enrolmentHint'
  | 'firstStep'
  | 'step'
  | 'guidedProof'
  | 'timedProof'
  | 'enrolFace';

const uploads: readonly RequestName[] = ['hint', 'enrolmentHint', 'step', 'timedProof', 'enrolFace'];

/**
 * A chart's only way to the verifier. It keeps the tap, the nonce, the baseline and the movements in private fields, so
 * that no event or snapshot can hold them.
 */
export class CaptureGateway {
  readonly #options: CaptureGatewayOptions;
  #nonce = '';
  #steps = 0;
  #movements: readonly Movement[] = [];
  #baseline: string | undefined;
  #hint: Hint | undefined;
  #sequence = 0;
  #guidance: Guidance | undefined;

  constructor(options: CaptureGatewayOptions) {
    this.#options = options;
  }

  now(): number {
    return this.#options.session.now();
  }

  send(name: RequestName): Promise<Reply> {
    return this.#options.exchange.send((signal) => this.#request(name, signal), uploads.includes(name));
  }

  abortRequest(): void {
    this.#options.exchange.abortRequest();
  }

  /** Shows the hint or the instruction of the last reply. */
  showGuidance(): void {
    const guidance = this.#guidance ?? { instruction: 'look-straight', step: 0, steps: this.#steps };
    this.#options.viewfinder.show({ ...guidance, ...(this.#hint && { hint: this.#hint }) });
  }

  showPose({ step, takesFrame }: Pose): void {
    const instruction = (takesFrame && this.#movements[step - 1]) || 'look-straight';
    this.#options.viewfinder.show({ instruction, step, steps: this.#movements.length });
  }

  keepTimedSelfie(): void {
    const [baseline = [], ...steps] = this.#options.viewfinder.removeFrames();
    this.#keepSelfie({ baseline, steps });
  }

  refuseAsTooSlow(): void {
    this.#options.exchange.conclude(new CameraFault('slow-connection').refusal);
  }

  refuseAsOutOfView(): void {
    const message = 'The face did not come into view in time. No attempt was counted.';
    this.#options.exchange.conclude({ ok: false, reason: 'not-verified', detail: this.#hint, message });
  }

  /** Asks for the attempt back. The report needs its own signal, because the attempt's is about to abort. */
  reportFault(): void {
    const call = { ...this.#call, nonce: this.#nonce, signal: new AbortController().signal };
    callSafely(() => this.#guided.reportFault(call), undefined, this.#options.report);
  }

  toJSON(): string {
    return '[verifier]';
  }

  // The charts send a tap's requests only for a tap, and guided ones only with a client that can guide.
  get #call(): AdapterCall {
    return this.#options.call as AdapterCall;
  }

  get #guided(): GuidedSelfieCalls {
    return this.#options.client.guidedSelfie as GuidedSelfieCalls;
  }

  async #request(name: RequestName, signal: AbortSignal): Promise<Verdict<Facts>> {
    const { client, viewfinder, selfie, enrolment } = this.#options;
    const [frames = []] = viewfinder.removeFrames();
    const [frame = ''] = frames;
    const call = { ...this.#call, nonce: this.#nonce, signal };
    switch (name) {
      case 'start':
        return this.#start();
      case 'challenge':
        return this.#requestChallenge();
      case 'hint':
        return this.#readFraming(await this.#guided.getHint({ ...call, frame }));
      case 'enrolmentHint':
        return this.#readFraming(await this.#guided.getEnrolmentHint({ frame, signal }));
      case 'firstStep':
      case 'step': {
        const step = { baseline: this.#baseline, frame: frames[0], sequence: this.#sequence++ };
        return this.#readProgress(await this.#guided.advance({ ...call, ...step }));
      }
      case 'guidedProof':
      case 'timedProof':
        return this.#keepResult(await client.proveSelfie({ ...call, ...(selfie as SelfieEvidence), signal }));
      case 'enrolFace':
        return this.#keepResult(await client.enrolFace({ ...enrolment, frames }));
    }
  }

  async #start(): Promise<Verdict<Facts>> {
    const offer = await this.#guided.start({ ...this.#call, stepTimeoutMs: this.#options.stepTimeoutMs });
    if (!offer.ok) return offer;
    if (offer.guided) [this.#nonce, this.#steps] = [offer.nonce, offer.steps];
    return { ok: true, isGuided: offer.guided, steps: offer.steps };
  }

  async #requestChallenge(): Promise<Verdict<Facts>> {
    const askedAt = this.now();
    const challenge = await this.#options.client.getSelfieChallenge(this.#call);
    if (!challenge.ok) return challenge;
    this.#nonce = challenge.nonce;
    this.#movements = challenge.movements;
    return { ok: true, steps: challenge.movements.length, expiresAt: askedAt + challenge.expiresInMs };
  }

  #readFraming(framing: Verdict<Framing>): Verdict<Facts> {
    if (!framing.ok) return framing;
    const { guided, hint, baseline } = framing;
    this.#hint = hint;
    this.#baseline = baseline;
    return { ok: true, isGuided: guided, hasHint: Boolean(hint), hasBaseline: Boolean(baseline) };
  }

  #readProgress(progress: Verdict<Progress>): Verdict<Facts> {
    if (!progress.ok) return progress;
    if (progress.done) {
      this.#keepSelfie({ baseline: [], steps: [], digest: progress.digest });
      return { ok: true, isDone: true };
    }
    const { instruction, step, hint, timeLeftMs } = progress;
    const shown = this.#guidance;
    const isNewInstruction = step !== shown?.step || instruction !== shown.instruction;
    // The host's countdown reads `Date.now()`, whichever clock the engine has.
    const deadline = Date.now() + timeLeftMs;
    if (isNewInstruction || deadline > (shown.deadline ?? 0) + deadlineJitterMs)
      this.#guidance = { instruction, step, steps: this.#steps, deadline };
    this.#hint = hint;
    return { ok: true, isNewInstruction };
  }

  #keepSelfie(evidence: Omit<SelfieEvidence, 'nonce'> & { readonly digest?: string }): void {
    const verdict = { ok: true, selfie: { nonce: this.#nonce, ...evidence } } as const;
    this.#options.exchange.conclude(verdict);
  }

  #keepResult(verdict: Verdict): Verdict<Facts> {
    this.#options.exchange.conclude(verdict);
    return verdict.ok ? { ok: true } : verdict;
  }
}
