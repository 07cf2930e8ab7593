import type { ServerAdapter } from '../adapters/types.js';
import { recordSignature } from '../protocol/signed-answers.js';

/**
 * Wraps a server adapter of your own whose `submit` resolves `{ ok: true, is_ds_verified }`, so that
 * `onUpdateNotification` reports it. The verifier client's adapter needs no wrapping.
 *
 * @example
 * ```ts
 * import { createStepUp, type ServerAdapter } from 'stepup-engine';
 * import { createRdnaClient, reportSignatures } from 'stepup-engine/relid';
 *
 * declare const server: ServerAdapter;
 *
 * const RdnaClient = createRdnaClient(createStepUp({ server: reportSignatures(server) }));
 * ```
 */
export function reportSignatures(server: ServerAdapter): ServerAdapter {
  const checkAnswer = server.checkAnswer?.bind(server);
  return {
    getNotifications: (call) => server.getNotifications(call),
    submit: async (call) => recordSignature(call.notification, await server.submit(call)),
    ...(checkAnswer && {
      checkAnswer: async (call) => recordSignature(call.notification, await checkAnswer(call)),
    }),
    ...(server.waitForChange && { waitForChange: server.waitForChange.bind(server) }),
  };
}
