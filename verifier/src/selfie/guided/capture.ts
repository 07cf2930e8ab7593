import { invalidChallenge, type Tap } from '../../proofs/tap.js';
import { ticketKind } from '../../proofs/tickets-table.js';
import type { Context } from '../../runtime/context.js';
import { Refusal } from '../../runtime/refusals.js';
import type { BiometricGuide, BiometricRefusal } from '../provider.js';
import { selfieSettingsOf } from '../selfie.js';
import type { Attempt } from './attempt.js';
import type { StepClock } from './step-clock.js';
import type { Walk } from './walk.js';

/** The part of a capture that counts. */
export interface Run extends StepClock {
  readonly attempt: Attempt;
  readonly walk: Walk;
  /** Of the sealed baseline, so that no other takes its place midway. */
  readonly baselineHash: string;
  /** A hash chain over the baseline and each turn that counted. */
  readonly digest: string;
  /** What was wrong with the last frame. */
  readonly hint?: string | undefined;
  readonly refusal?: BiometricRefusal | undefined;
  /** The refusal is for frames that came too slowly, which is not the person's failure. */
  readonly isLinkTooSlow?: boolean | undefined;
}

/** All that the database holds of a guided capture: no frame, and nothing measured from one. */
export interface Capture {
  readonly stepTimeoutMs: number;
  /** The last request that was taken up. */
  readonly sequence: number;
  /** While some instance works on that request. */
  readonly busyUntil?: number | undefined;
  /** From the first movement on. */
  readonly run?: Run | undefined;
}

export const captureTicket = ticketKind<Capture>('selfie-capture');

export async function readCapture({ store }: Context, tap: Tap, nonce: string): Promise<Capture> {
  const capture = await store.tickets.read(captureTicket, tap.binding, nonce, Date.now());
  if (!capture) throw invalidChallenge();
  return capture;
}

export function guideOf({ settings }: Context): BiometricGuide {
  const { guide } = selfieSettingsOf(settings).provider;
  if (!guide) throw new Refusal('unsupported', "This server's provider cannot guide a capture.");
  return guide;
}

/** Takes the place of a provider's id in a seal, so that a baseline opens in its own capture, and never as a template. */
export const sealNameOf = ({ settings }: Context, nonce: string) =>
  JSON.stringify(['baseline', selfieSettingsOf(settings).provider.id, nonce]);
