import type { Settings } from '../options.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal, type RefusalFields } from '../runtime/refusals.js';
import { refusalFrom } from '../selfie/selfie.js';
import type { VendorSession } from './provider.js';

/** As long as the engine waits for a person. */
export const maxSessionLifetimeMs = 300_000;

export function sessionSettingsOf({ livenessSessions, selfie }: Settings) {
  if (livenessSessions) return livenessSessions;
  const message = 'This server has not set livenessSessions.';
  throw new Refusal('unsupported', message, { detail: selfie && 'frames-required' });
}

/** Copies only what the app is meant to get, so that nothing else of a vendor's reply can leak. */
export function openAtVendor(
  context: Context,
  purpose: 'enrol' | 'verify',
  faceId: string,
): Promise<{ sessionId: string; settings: Readonly<Record<string, string>>; expiresInMs: number }> {
  const { provider } = sessionSettingsOf(context.settings);
  const expiresInMs = Math.min(provider.sessionLifetimeMs ?? maxSessionLifetimeMs, maxSessionLifetimeMs);
  return callHook(context, 'provider.open', async (signal) => {
    const opened: Partial<VendorSession> = Object(await provider.open({ purpose, faceId, signal }));
    const { sessionId, settings = {} } = opened;
    // The log withholds a provider's messages, and gives the code.
    const fault = (code: string) => Object.assign(new TypeError(code), { code });
    if (typeof sessionId !== 'string' || !sessionId) throw fault('open-gave-no-sessionId');
    if (Object.values(settings).some((value) => typeof value !== 'string'))
      throw fault('settings-must-be-text');
    return { sessionId, settings: { ...settings }, expiresInMs };
  });
}

export function refusalOf(result: unknown, count?: RefusalFields): Refusal {
  const refusal = refusalFrom(result, count);
  if (refusal.reason !== 'not-verified') return refusal;
  return new Refusal(refusal.reason, "The vendor's session gave nothing to judge.", refusal.fields);
}
