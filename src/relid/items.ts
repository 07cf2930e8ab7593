import { displayText } from '../protocol/display-text.js';
import type { Notification } from '../protocol/notification.js';

// Listed items as REL-ID's screens draw them. The engine signs its own copy, which stays as the server sent it.

type Item = Readonly<Record<string, unknown>>;

const isItem = (value: unknown): value is Item =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** What an app sends back, and so must get unchanged. */
const exact = ['notification_uuid', 'action'];

const withShownTexts = (item: Item): Item =>
  Object.fromEntries(
    Object.entries(item).map(([key, value]) => [
      key,
      typeof value === 'string' && !exact.includes(key) ? displayText(value) : value,
    ]),
  );

/** Screens draw a button's `label`, and also look its caption up by it, so two labels must not become one. */
function createLabeller(): (label: string) => string {
  const shown = new Map<string, string>();
  const uses = new Map<string, number>();
  return (label) => {
    if (!shown.has(label)) {
      const plain = displayText(label);
      const earlier = uses.get(plain) ?? 0;
      uses.set(plain, earlier + 1);
      shown.set(label, plain + '\u2060'.repeat(earlier));
    }
    return shown.get(label) as string;
  };
}

function forScreen(item: Item): Item {
  const labelOf = createLabeller();
  const captionsOf = (captions: Item) =>
    Object.fromEntries(
      Object.entries(captions).map(([label, caption]) => [
        labelOf(label),
        typeof caption === 'string' ? displayText(caption) : caption,
      ]),
    );
  const partOf = (part: unknown) => {
    if (!isItem(part)) return part;
    const { label } = part;
    return {
      ...withShownTexts(part),
      label: isItem(label) ? captionsOf(label) : typeof label === 'string' ? labelOf(label) : label,
    };
  };
  const { actions, body } = item;
  return {
    ...withShownTexts(item),
    ...(Array.isArray(actions) && { actions: actions.map(partOf) }),
    ...(Array.isArray(body) && { body: body.map(partOf) }),
  };
}

/** Screens call string methods on each time, and sort by its epoch. Where the server gave none, it is `""` and 0. */
function timesOf(item: Item, ...names: string[]): Item {
  return Object.fromEntries(
    names.flatMap((name) => {
      const [text, epoch] = [item[name], item[`${name}_epoch`] ?? 0];
      const date = new Date(Number(epoch));
      const written = date.getTime() > 0 ? date.toISOString() : '';
      return [
        [name, typeof text === 'string' && text !== '' ? text : written],
        [`${name}_epoch`, epoch],
      ];
    }),
  );
}

/** The server's item, with the parts that screens read in the one form that they expect. */
export const itemOf = ({ id, messages, actions, raw }: Notification): Item =>
  forScreen({
    action_performed: '',
    ...raw,
    ...timesOf(raw, 'create_ts', 'expiry_timestamp'),
    notification_uuid: id,
    body: messages,
    actions: actions.map(({ numberDigits, ...action }) => ({
      ...action,
      authlevel: String(action.authlevel),
      ...(numberDigits && { match_number: true, number_digits: numberDigits }),
    })),
  });

/** A history is not validated, so whatever is not as expected is passed on. */
export function historyItemOf(item: unknown): unknown {
  if (!isItem(item)) return item;
  return forScreen({
    ...item,
    ...timesOf(item, 'create_ts', 'expiry_timestamp', 'update_ts'),
    body: listIn(item.body),
  });
}

/** `body` may be JSON text that holds the list. */
function listIn(body: unknown): unknown {
  try {
    const parsed: unknown = typeof body === 'string' && JSON.parse(body);
    return Array.isArray(parsed) ? parsed : body;
  } catch {
    return body;
  }
}
