import * as z from 'zod';
import { reply } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';
import type { Level4Dependencies } from '../selfie/faces.js';
import type { VendorErasures } from './erasures.js';
import type { SessionSettings } from './options.js';
import type { VendorSession } from './provider.js';

export interface SessionDependencies extends Level4Dependencies {
  readonly erasures: VendorErasures;
  readonly settings: SessionSettings | undefined;
  readonly takesFrames: boolean;
}

/** As long as the engine waits for a person. */
export const maxSessionLifetimeMs = 300_000;

export const unusableSession = "The vendor's session gave nothing to judge.";

export const sessionReply = {
  name: 'LivenessSession',
  ...reply('Good once, until it expires.', {
    nonce: z.string(),
    sessionId: z.string().describe("For the vendor's component."),
    settings: z.record(z.string(), z.string()),
    expiresInMs: z.int().describe('How long the session lasts.'),
  }),
};

export function requireSessionSettings({ settings, takesFrames }: SessionDependencies): SessionSettings {
  if (settings) return settings;
  const message = 'This server has not set livenessSessions.';
  throw new Refusal('unsupported', message, { detail: takesFrames ? 'frames-required' : undefined });
}

/** Copies only what the app is meant to get, so that nothing else of a vendor's reply can leak. */
export function openAtVendor(deps: SessionDependencies, purpose: 'enrol' | 'verify', faceId: string) {
  const { provider } = requireSessionSettings(deps);
  const expiresInMs = Math.min(provider.sessionLifetimeMs ?? maxSessionLifetimeMs, maxSessionLifetimeMs);
  return deps.hooks.call('provider.open', async (signal) => {
    const opened: Partial<VendorSession> = (await provider.open({ purpose, faceId, signal })) ?? {};
    const { sessionId, settings = {} } = opened;
    // The log withholds a provider's messages, and gives the code.
    const fault = (code: string) => Object.assign(new TypeError(code), { code });
    if (typeof sessionId !== 'string' || !sessionId) throw fault('open-gave-no-sessionId');
    if (Object.values(settings).some((value) => typeof value !== 'string'))
      throw fault('settings-must-be-text');
    return { sessionId, settings: { ...settings }, expiresInMs };
  });
}
