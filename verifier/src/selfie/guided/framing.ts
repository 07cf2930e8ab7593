import { toRecord } from '../../engine.js';
import type { Call } from '../../http/route.js';
import { minute } from '../../runtime/option-fields.js';
import type { Key } from '../../storage/key.js';
import { invalidChallenge, type Tap } from '../../taps/tap.js';
import { toRefusal } from '../faces.js';
import type { Frame } from '../provider.js';
import {
  assertMayBegin,
  assertProviderReady,
  requireSelfieSettings,
  type SelfieDependencies,
} from '../selfie.js';
import { sealTemplate } from '../templates.js';
import { buildSealName, captureTicket, type Hint, hintSchema, readCapture, requireGuide } from './capture.js';
import { maxAskedStepMs } from './step-clock.js';

// This is the first phase of a guided capture, in which the person frames their face. It costs no attempt.

/** The time for the permission prompt and for framing. */
const framingLifetimeMs = 10 * minute;
const maxBaselineBytes = 32 * 1024;

/** Reads the hint in a guide's reply, where it is one. */
export function readHint(result: unknown): Hint | undefined {
  const { ok, reason, detail } = toRecord(result);
  return ok === false && reason === 'unusable'
    ? hintSchema.options.find((hint) => hint === detail)
    : undefined;
}

/** Runs before the camera opens. */
export async function startCapture(deps: SelfieDependencies, tap: Tap, askedStepMs = 0) {
  const { provider, movements: steps, stepTimeoutMs } = requireSelfieSettings(deps);
  await assertMayBegin(deps, tap);
  await deps.faces.challenges.assertUnlocked(tap);
  if (!provider.guide) return { guided: false, steps };
  const capture = {
    stepTimeoutMs: Math.max(stepTimeoutMs, Math.min(askedStepMs, maxAskedStepMs)),
    sequence: -1,
  };
  const expiresAt = Date.now() + framingLifetimeMs;
  const nonce = await tap.store.tickets.issue(captureTicket, tap.binding, capture, expiresAt);
  return { guided: true, nonce, steps };
}

interface HintDependencies extends SelfieDependencies {
  /**
   * A hint costs the provider as much as a frame that counts, and the person nothing. A tap's are counted apart, and
   * after its signature was checked, so that a stolen session cannot use them up.
   */
  readonly countHint: (user: Key, kind: 'hints for a tap' | 'hints for an enrolment') => void;
}

/** Resolves a hint, or else the baseline. The guide gets no template, so no hint can depend on whose face it is. */
async function judgeFraming(deps: SelfieDependencies, frame: Frame): Promise<Hint | Uint8Array> {
  const guide = requireGuide(deps);
  const result = await deps.hooks.call('provider.guide.frame', (signal) => guide.frame({ frame, signal }));
  const size = result?.ok === true ? result.baseline?.byteLength : 0;
  if (result?.ok === true && size > 0 && size <= maxBaselineBytes) return result.baseline;
  const hint = readHint(result);
  if (!hint) throw toRefusal(result);
  return hint;
}

/** The device holds the baseline, sealed, so that any instance can go on and none stores a likeness. */
export async function getTapHint(deps: HintDependencies, tap: Tap, nonce: string, frame: Frame) {
  const settings = requireSelfieSettings(deps);
  deps.countHint(tap.caller.key, 'hints for a tap');
  if ((await readCapture(tap, nonce)).run) throw invalidChallenge();
  const seen = await judgeFraming(deps, frame);
  if (typeof seen === 'string') return { guided: true, hint: seen };
  const sealName = buildSealName(settings, nonce);
  const baseline = sealTemplate(seen, settings.templateKeys[0], tap.caller.id, sealName);
  return { guided: true, baseline };
}

export async function getEnrolmentHint(deps: HintDependencies, { caller }: Call, frame: Frame) {
  if (!requireSelfieSettings(deps).provider.guide) return { guided: false };
  deps.countHint(caller.key, 'hints for an enrolment');
  await assertProviderReady(deps);
  const seen = await judgeFraming(deps, frame);
  return { guided: true, ...(typeof seen === 'string' && { hint: seen }) };
}
