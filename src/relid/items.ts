import { displayText } from '../protocol/display-text.js';
import type { Notification } from '../protocol/notification.js';

// Listed items as REL-ID's screens draw them. The engine signs its own copy, which stays as the server sent it.

type Item = Readonly<Record<string, unknown>>;

const isItem = (value: unknown): value is Item =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The keys whose values an app sends back, and which must therefore stay unchanged. */
const verbatimKeys = ['notification_uuid', 'action'];

const withDisplayTexts = (item: Item): Item =>
  Object.fromEntries(
    Object.entries(item).map(([key, value]) => [
      key,
      typeof value === 'string' && !verbatimKeys.includes(key) ? displayText(value) : value,
    ]),
  );

/** Makes labels safe to display while keeping them distinct, because screens also look a caption up by its label. */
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

/**
 * Gives each time both a text and an epoch, because screens call string methods on one and sort by the other. A time
 * that the server omitted becomes `""` and 0.
 */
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

/** Converts a notification to the item that REL-ID's screens expect. */
export const toListItem = ({ id, messages, actions, raw }: Notification): Item =>
  toDisplayItem({
    action_performed: '',
    ...raw,
    ...normalizeTimes(raw, 'create_ts', 'expiry_timestamp'),
    notification_uuid: id,
    body: messages,
    actions: actions.map(({ numberDigits, method, ...action }) => ({
      ...action,
      authlevel: String(action.authlevel),
      ...(method && { authenticator: method }),
      ...(numberDigits && { match_number: true, number_digits: numberDigits }),
    })),
  });

/** History items are not validated, so anything unexpected is passed on unchanged. */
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
