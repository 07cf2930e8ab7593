// The entry for browsers and React Native, which have a WebSocket of their own.
import { createBridge } from './bridge.js';
import type { Inspector, InspectorOptions } from './types.js';

export type { Inspector, InspectorOptions } from './types.js';

/**
 * Creates an observer that shows an engine's attempts in the inspector:
 * `createStepUp({ server, inspect: createInspector() })`. It only sends, and never sends a password, selfie or proof.
 * Throws `invalid-options` for a malformed address.
 */
export function createInspector(options: InspectorOptions = {}): Inspector {
  return createBridge(options, (url) => new WebSocket(url));
}
