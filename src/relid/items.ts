import { displayText } from '../protocol/display-text.js';
import type { Notification } from '../protocol/notification.js';

// Listed items as REL-ID's screens draw them. The engine signs its own copy, which stays as the server sent it.

type Item = Readonly<Record<string, unknown>>;

const isItem = (value: unknown): value is Item =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** What an app sends back, and so must get unchanged. */
const verbatimKeys = ['notification_uuid', 'action'];

const withDisplayTexts = (item: Item): Item =>
  Object.fromEntries(
    Object.entries(item).map(([key, value]) => [
      key,
      typeof value === 'string' && !verbatimKeys.includes(key) ? displayText(value) : value,
    ]),
  );

/** Screens draw a button's `label`, and also look its caption up by it, so two labels must not become one. */
function createLabelMapper(): (label: string) => string {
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

function toDisplayItem(item: Item): Item {
  const mapLabel = createLabelMapper();
  const mapCaptions = (captions: Item) =>
    Object.fromEntries(
      Object.entries(captions).map(([label, caption]) => [
        mapLabel(label),
        typeof caption === 'string' ? displayText(caption) : caption,
      ]),
    );
  const mapPart = (part: unknown) => {
    if (!isItem(part)) return part;
    const { label } = part;
    return {
      ...withDisplayTexts(part),
      label: isItem(label) ? mapCaptions(label) : typeof label === 'string' ? mapLabel(label) : label,
    };
  };
  const { actions, body } = item;
  return {
    ...withDisplayTexts(item),
    ...(Array.isArray(actions) && { actions: actions.map(mapPart) }),
    ...(Array.isArray(body) && { body: body.map(mapPart) }),
  };
}

/** Screens call string methods on each time, and sort by its epoch. Where the server gave none, it is `""` and 0. */
function normalizeTimes(item: Item, ...names: string[]): Item {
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
export const toListItem = ({ id, messages, actions, raw }: Notification): Item =>
  toDisplayItem({
    action_performed: '',
    ...raw,
    ...normalizeTimes(raw, 'create_ts', 'expiry_timestamp'),
    notification_uuid: id,
    body: messages,
    actions: actions.map(({ numberDigits, ...action }) => ({
      ...action,
      authlevel: String(action.authlevel),
      ...(numberDigits && { match_number: true, number_digits: numberDigits }),
    })),
  });

/** A history is not validated, so whatever is not as expected is passed on. */
export function toHistoryItem(item: unknown): unknown {
  if (!isItem(item)) return item;
  return toDisplayItem({
    ...item,
    ...normalizeTimes(item, 'create_ts', 'expiry_timestamp', 'update_ts'),
    body: parseBody(item.body),
  });
}

/** `body` may be JSON text that holds the list. */
function parseBody(body: unknown): unknown {
  try {
    const parsed: unknown = typeof body === 'string' && JSON.parse(body);
    return Array.isArray(parsed) ? parsed : body;
  } catch {
    return body;
  }
}
