import * as z from 'zod';
import { Refusal, type RefusalFields } from '../../runtime/refusals.js';
import { ticketKind } from '../../storage/tickets.js';
import { invalidChallenge, type Tap } from '../../taps/tap.js';
import type { Faces } from '../faces.js';
import type { SelfieSettings } from '../options.js';
import type { BiometricGuide, BiometricRefusal } from '../provider.js';
import { requireFace, requireSelfieSettings, type SelfieDependencies } from '../selfie.js';
import { type CaptureProgress, nextInstruction } from './progress.js';
import type { StepClock } from './step-clock.js';

export const hintSchema = z.enum([
  'no-face',
  'too-dark',
  'face-too-small',
  'several-faces',
  'not-facing-camera',
]);
export type Hint = z.output<typeof hintSchema>;

/** A failure that was counted in advance, so that a person who walks away has used an attempt. */
interface Attempt {
  readonly attemptsLeft: number;
  /** Set where it was the last attempt. The lock that it set does not stop this capture. */
  readonly lockedUntil?: number | undefined;
  readonly isRefundable: boolean;
}

/** A capture from its first movement on, when it has cost an attempt. The names of its fields are stored. */
export interface Run extends StepClock {
  readonly attempt: Attempt;
  /** The progress through the movements. */
  readonly walk: CaptureProgress;
  /** The hash of the sealed baseline, so that no other takes its place midway. */
  readonly baselineHash: string;
  /** A hash chain over the baseline and each turn that counted. */
  readonly digest: string;
  /** What was wrong with the last frame. */
  readonly hint?: Hint | undefined;
  readonly refusal?: BiometricRefusal | undefined;
  /** The refusal is for frames that came too slowly, which is not the person's failure. */
  readonly isLinkTooSlow?: boolean | undefined;
}

/** All that the database holds of a guided capture: no frame, and nothing measured from one. */
export interface Capture {
  readonly stepTimeoutMs: number;
  /** The number of the last request that was handled. */
  readonly sequence: number;
  /** Set while some instance works on that request. */
  readonly busyUntil?: number | undefined;
  readonly run?: Run | undefined;
}

export const captureTicket = ticketKind<Capture>('selfie-capture');

export async function readCapture({ store, binding }: Tap, nonce: string): Promise<Capture> {
  const capture = await store.tickets.read(captureTicket, binding, nonce);
  if (!capture) throw invalidChallenge();
  return capture;
}

export function requireGuide(deps: SelfieDependencies): BiometricGuide {
  const { guide } = requireSelfieSettings(deps).provider;
  if (!guide) throw new Refusal('unsupported', "This server's provider cannot guide a capture.");
  return guide;
}

/** Takes the place of a provider's id in a seal, so that a baseline opens in its own capture, and never as a template. */
export const buildSealName = ({ provider }: SelfieSettings, nonce: string) =>
  JSON.stringify(['baseline', provider.id, nonce]);

export async function takeAttempt({ attempts, challenges }: Faces, tap: Tap): Promise<Attempt> {
  await attempts.assertUnlocked(tap);
  const { attemptsLeft: challengesLeft } = await challenges.spend(tap);
  const { attemptsLeft, retryAfterMs } = await attempts.spend(tap);
  // An app can feign a fault or a slow link, so either is believed only while challenges outnumber attempts.
  const isRefundable = challengesLeft > attempts.rule.attempts;
  return { attemptsLeft, lockedUntil: retryAfterMs && Date.now() + retryAfterMs, isRefundable };
}

export async function refundAttempt({ attempts }: Faces, tap: Tap, attempt: Attempt): Promise<void> {
  if (attempt.isRefundable) await attempts.unspend(tap, Boolean(attempt.lockedUntil));
}

export const toAttemptCount = ({ attemptsLeft, lockedUntil }: Attempt): RefusalFields => ({
  attemptsLeft,
  ...(lockedUntil && { retryAfterMs: Math.max(1, lockedUntil - Date.now()) }),
});

export const toRefundedCount = (attempt: Attempt): RefusalFields =>
  attempt.isRefundable ? { attemptsLeft: attempt.attemptsLeft + 1 } : toAttemptCount(attempt);

/** Deletes the capture, so that it can be finished or abandoned only once. */
const takeRun = async ({ store, binding }: Tap, nonce: string) =>
  (await store.tickets.take(captureTicket, binding, nonce))?.run;

/** The device sends the digest back so that its signature, which the evidence keeps, covers the frames. */
export async function finishCapture(deps: SelfieDependencies, tap: Tap, nonce: string, digest: Uint8Array) {
  const run = await takeRun(tap, nonce);
  const isPassed = run && !run.refusal && !nextInstruction(run.walk);
  if (!isPassed || !Buffer.from(run.digest, 'base64').equals(digest)) throw invalidChallenge();
  const { credential } = await requireFace(deps, tap);
  if (run.attempt.lockedUntil) await deps.faces.attempts.clear(tap);
  return deps.faces.pass(tap, credential);
}

/** A frame that is being judged meanwhile finds its capture gone, so its verdict reaches nobody. */
export async function abandonCapture(faces: Faces, tap: Tap, nonce: string) {
  const run = await takeRun(tap, nonce);
  if (run && !run.refusal) await refundAttempt(faces, tap, run.attempt);
  return {};
}
