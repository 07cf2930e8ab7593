import type { Action } from './actions.js';
import { displayText } from './display-text.js';
import { matchLanguage } from './language.js';
import type { Notification } from './notification.js';

/**
 * A notification in one language, ready to show.
 *
 * Within a language, the script counts before the region, so `zh-HK` gets `zh-Hant` and not `zh`. A message in another
 * script is taken only when no other wanted language is there. The names of over 130 languages are built in, so matching
 * works on Hermes. Other names are matched through `Intl.DisplayNames`, where the runtime has it.
 */
export interface LocalizedNotification {
  /** The language that was chosen, as the server names it. */
  readonly language: string;
  /** The request's title. */
  readonly subject: string;
  /** The request's text. */
  readonly message: string;
  /** The buttons. A `caption` is the action's `label` where the message gives none. */
  readonly actions: readonly (Action & { readonly caption: string })[];
}

/**
 * Picks the message and captions in the first of `languages` that the notification has, or else its first message. A
 * language is a name (`German`) or a tag (`de-CH`). Every returned text has passed through `displayText`.
 *
 * @example
 * ```ts
 * import { localize } from 'stepup-engine';
 *
 * for (const notification of stepUp.getSnapshot().notifications) {
 *   const { subject, message, actions } = localize(notification, ['de-CH', 'en']);
 *   console.log(subject, message, actions);
 * }
 * ```
 */
export function localize(
  { messages, actions }: Pick<Notification, 'messages' | 'actions'>,
  languages: string | readonly string[] = [],
): LocalizedNotification {
  const wanted = [languages].flat().filter((language) => typeof language === 'string');
  const chosen = matchLanguage(
    messages.map(({ lng }) => lng),
    wanted,
  );
  const { lng = '', subject = '', message = '', label = {} } = messages[chosen] ?? {};
  const captions = new Map(Object.entries(label));
  return {
    language: displayText(lng),
    subject: displayText(subject),
    message: displayText(message),
    actions: actions.map((action) => ({
      ...action,
      label: displayText(action.label),
      caption: displayText(captions.get(action.label) ?? '').trim() || displayText(action.label),
    })),
  };
}
