import type { Action } from './actions.js';
import type { Notification } from './notification.js';

/**
 * The text that a device signs. The device builds it from the notification that it displayed and the server
 * from its own record, so a signature holds only if both saw the same words and buttons.
 *
 * It is JSON of arrays alone, so that no text can pose as a separator and no key order matters, and it is
 * ASCII, so that every platform signs the same bytes.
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

/** Spells JSON in ASCII alone, so that its bytes are the same on every platform. */
export const escapeNonAscii = (json: string): string =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
