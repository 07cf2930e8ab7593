// The entry for browsers and React Native, which have a WebSocket of their own.
import { createBridge } from './bridge.js';
import type { Inspector, InspectorOptions } from './types.js';

export type { Inspector, InspectorOptions } from './types.js';

/**
 * Creates an observer that shows an engine's attempts in the inspector. It only sends, and never sends a password,
 * selfie or proof. Throws `invalid-options` for a malformed address.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createInspector } from 'stepup-engine/inspect';
 *
 * const stepUp = createStepUp({ server: client.server, inspect: createInspector() });
 * ```
 */
export function createInspector(options: InspectorOptions = {}): Inspector {
  return createBridge(options, (url) => new WebSocket(url));
}
