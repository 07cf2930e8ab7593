// The entry for Node. Bundlers for every other platform get portable.ts, through the `exports` map.
import WebSocket from 'ws';
import { createBridge } from './bridge.js';
import type { Inspector, InspectorOptions } from './types.js';

export type { Inspector, InspectorOptions } from './types.js';

/**
 * The timeouts limit how long a hung inspector can keep the process alive. It sends us nothing, hence the small
 * payload.
 */
const socketOptions = { handshakeTimeout: 2000, closeTimeout: 1000, maxPayload: 1024 };

/** Node 20 has no WebSocket, and that of later versions keeps the process running. */
function openSocket(url: string): WebSocket {
  const socket = new WebSocket(url, socketOptions);
  // The socket is unref'd only after the handshake, so that a script which ends quickly is still seen.
  socket.on('upgrade', (response) => response.socket.unref());
  return socket;
}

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
  return createBridge(options, openSocket);
}
