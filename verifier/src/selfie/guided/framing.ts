import { createRateLimit } from '../../http/rate-limit.js';
import { Lockout } from '../../locks/lockout.js';
import type { Settings } from '../../options.js';
import { invalidChallenge, type Tap } from '../../proofs/tap.js';
import type { Caller, Context } from '../../runtime/context.js';
import { callHook } from '../../runtime/hooks.js';
import { minute } from '../../runtime/option-fields.js';
import type { Frame } from '../provider.js';
import { assertMayBegin, assertProviderReady, refusalFrom, selfieSettingsOf } from '../selfie.js';
import { sealTemplate } from '../templates.js';
import { captureTicket, guideOf, readCapture, sealNameOf } from './capture.js';
import { maxAskedStepMs } from './step-clock.js';

// A guided capture before anything counts.

/** For the permission prompt and for framing. */
const framingLifetimeMs = 10 * minute;
const mostBaselineBytes = 32 * 1024;
const hints = ['no-face', 'too-dark', 'face-too-small', 'several-faces', 'not-facing-camera'];

/** The hint in a guide's reply, where it is one. */
export function hintIn(result: unknown): string | undefined {
  const { ok, reason, detail } = Object(result);
  return ok === false && reason === 'unusable' ? hints.find((hint) => hint === detail) : undefined;
}

/** Before the camera opens. */
export async function startCapture(
  context: Context,
  tap: Tap,
  asked: { readonly stepTimeoutMs?: number | undefined },
) {
  const { provider, movements: steps, stepTimeoutMs } = selfieSettingsOf(context.settings);
  await assertMayBegin(context, tap);
  await new Lockout(context, tap.user, 'selfie-challenge').assertOpen();
  if (!provider.guide) return { guided: false, steps };
  const capture = {
    stepTimeoutMs: Math.max(stepTimeoutMs, Math.min(asked.stepTimeoutMs ?? 0, maxAskedStepMs)),
    sequence: -1,
  };
  const expiresAt = Date.now() + framingLifetimeMs;
  const nonce = await context.store.tickets.issue(captureTicket, tap.binding, capture, expiresAt);
  return { guided: true, nonce, steps };
}

/** For each user, on each instance. The camera adapters ask for two a second. */
const hintsPerMinute = 150;
const hintLimits = new WeakMap<Settings, ReturnType<typeof createRateLimit>>();

/**
 * A hint costs the provider as much as a frame that counts, and the person nothing. A tap's are counted apart, and
 * after its signature was checked, so that a stolen session cannot use them up.
 */
function countHint(
  { settings }: Context,
  user: Caller,
  kind: 'hints for a tap' | 'hints for an enrolment',
): void {
  const count = hintLimits.get(settings) ?? createRateLimit(hintsPerMinute);
  hintLimits.set(settings, count);
  count(user.key, kind);
}

/** The guide gets no template here, so no hint can depend on whose face it is. */
async function lookAt(context: Context, frame: Frame): Promise<string | Uint8Array> {
  const guide = guideOf(context);
  const result = await callHook(context, 'provider.guide.frame', (signal) => guide.frame({ frame, signal }));
  const size = result?.ok === true ? result.baseline?.byteLength : 0;
  if (result?.ok === true && size > 0 && size <= mostBaselineBytes) return result.baseline;
  const hint = hintIn(result);
  if (!hint) throw refusalFrom(result);
  return hint;
}

/** The device holds the baseline, sealed, so that any instance can go on and none stores a likeness. */
export async function hintForTap(
  context: Context,
  tap: Tap,
  { nonce, frame }: { readonly nonce: string; readonly frame: Frame },
) {
  const { templateKeys } = selfieSettingsOf(context.settings);
  countHint(context, tap.user, 'hints for a tap');
  if ((await readCapture(context, tap, nonce)).run) throw invalidChallenge();
  const seen = await lookAt(context, frame);
  if (typeof seen === 'string') return { guided: true, hint: seen };
  return {
    guided: true,
    baseline: sealTemplate(seen, templateKeys[0], tap.user.id, sealNameOf(context, nonce)),
  };
}

export async function hintForEnrolment(context: Context, user: Caller, { frame }: { readonly frame: Frame }) {
  if (!selfieSettingsOf(context.settings).provider.guide) return { guided: false };
  countHint(context, user, 'hints for an enrolment');
  await assertProviderReady(context);
  const seen = await lookAt(context, frame);
  return { guided: true, ...(typeof seen === 'string' && { hint: seen }) };
}
