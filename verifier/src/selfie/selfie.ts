import { randomInt } from 'node:crypto';
import * as z from 'zod';
import type { RouteCall } from '../http/route.js';
import { describeError } from '../runtime/log.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { requireCredentials } from '../taps/eligible-credentials.js';
import type { Tap } from '../taps/tap.js';
import type { Level4Dependencies } from './faces.js';
import type { SelfieSettings } from './options.js';
import type { Movement } from './provider.js';

// What the timed and the guided capture share.

export interface SelfieDependencies extends Level4Dependencies {
  readonly settings: SelfieSettings | undefined;
  readonly hasVendorSessions: boolean;
  readonly limits: { readonly bodyBytes: number; readonly framesBodyBytes: number };
}

export const movementSchema = z.enum(['turn-left', 'turn-right']);

export const randomMovements = (length: number): Movement[] =>
  Array.from({ length }, () => (randomInt(2) ? 'turn-left' : 'turn-right'));

const noProvider = () => new Refusal('unsupported', 'This server has no biometric provider.');

export function requireSelfieSettings({ settings, hasVendorSessions }: SelfieDependencies): SelfieSettings {
  if (settings) return settings;
  if (!hasVendorSessions) throw noProvider();
  const message = "This server takes no frames: the app must run the vendor's session.";
  throw new Refusal('unsupported', message, { detail: 'session-required' });
}

/** Without selfies no body needs the larger limit, so none is read past the smaller. */
export function readFramesBody({ settings, limits }: SelfieDependencies, { readBody }: RouteCall) {
  if (settings) return readBody(limits.framesBodyBytes);
  return readBody(Math.min(limits.bodyBytes, limits.framesBodyBytes)).catch((error) => {
    throw error instanceof Problem && error.code === 'too-large' ? noProvider() : error;
  });
}

export async function assertProviderReady(deps: SelfieDependencies): Promise<void> {
  const { provider } = requireSelfieSettings(deps);
  await deps.hooks
    .call('provider.ready', () => provider.ready?.(), describeError)
    .catch(() => {
      const message = "The biometric provider could not start; the server's log says why.";
      throw new Refusal('unsupported', message, { detail: 'provider-unavailable' });
    });
}

export async function requireFace(deps: SelfieDependencies, tap: Tap) {
  const { provider, templateKeys } = requireSelfieSettings(deps);
  const [credential] = await requireCredentials(tap, 'face');
  if (credential.externalId !== provider.id) {
    const message = 'The face was enrolled with another provider.';
    throw new Refusal('not-enrolled', message, { detail: 'provider-changed' });
  }
  const unreadable = "None of the server's keys opens the face template.";
  return { credential, template: deps.faces.requireTemplate(tap, credential, templateKeys, unreadable) };
}

/** Checks what must hold before a camera opens. It counts nothing. */
export async function assertMayBegin(deps: SelfieDependencies, tap: Tap): Promise<void> {
  await requireFace(deps, tap);
  await deps.faces.attempts.assertUnlocked(tap);
  await assertProviderReady(deps);
}
