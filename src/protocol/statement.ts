import type { Action } from './actions.js';
import type { Notification } from './notification.js';

/**
 * Builds the text that a device signs. The device builds it from the notification that it displayed and the server
 * from its own record, so a signature verifies only if both saw the same words and buttons.
 *
 * The text is JSON without objects, so that no value can pose as a separator and key order does not matter. It is
 * ASCII, so that every platform signs the same bytes.
 *
 * @example
 * ```ts
 * import { type GenerateRvnRequest, statementOf } from 'stepup-verifier';
 *
 * export function rebuildStatement(id: string, request: GenerateRvnRequest, value: string, nonce: string) {
 *   const chosen = request.actions.find(({ action }) => action === value);
 *   return chosen && statementOf({ id, messages: request.msg, actions: request.actions }, chosen, nonce);
 * }
 * ```
 */
export function buildStatement(
  { id, messages, actions }: Pick<Notification, 'id' | 'messages' | 'actions'>,
  chosen: Pick<Action, 'action' | 'authlevel'>,
  nonce: string,
): string {
  const texts = messages.map(({ lng, subject, message, label }) => {
    const captions = Object.entries(label).sort(([a], [b]) => (a < b ? -1 : 1));
    return [lng, subject, message, captions];
  });
  const buttons = actions.map(({ label, action, authlevel }) => [label, action, authlevel]);
  const parts = ['stepup-statement-v1', id, texts, buttons, chosen.action, chosen.authlevel, nonce];
  return escapeNonAscii(JSON.stringify(parts));
}

/** Escapes every non-ASCII character in JSON, so that its bytes are the same on every platform. */
export const escapeNonAscii = (json: string): string =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
