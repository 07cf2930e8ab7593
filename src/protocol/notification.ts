import { type Action, createListedMethodReader, type MethodReader, readActions } from './actions.js';
import { describe } from './describe.js';
import { limits } from './limits.js';
import { type Message, readMessages } from './messages.js';
import { type Fault, type Fields, type Reader, type Validation, validate } from './reader.js';
import { nameSchema } from './text.js';

/** A request that waits for the person's answer. It is deeply frozen. */
export interface Notification {
  /** The request's id, which `updateNotification` takes. */
  readonly id: string;
  /** The text in each language. `localize` picks one. */
  readonly messages: readonly Message[];
  /** The buttons. */
  readonly actions: readonly Action[];
  /**
   * The expiry in epoch milliseconds on the server's clock. It comes from `expiry_timestamp_epoch`, unless that is 0 or
   * missing. It then comes from an `expiry_timestamp` that ends in `Z`, `UTC` or an offset. A zone such as `IST` is
   * ambiguous, so `expiresAt` is then absent and only the server checks expiry.
   */
  readonly expiresAt?: number;
  /** The answer that the server already holds. Absent while the notification is pending. */
  readonly actionPerformed?: string;
  /** A copy of the item as the server sent it. */
  readonly raw: Readonly<Record<string, unknown>>;
}

/** An item in the server's list that failed validation, and so cannot be answered. */
export interface InvalidNotification {
  /** The item's index in the server's list, from 0. */
  readonly index: number;
  /** The item as the server sent it. */
  readonly raw: unknown;
  /** Why the item failed validation. */
  readonly errors: readonly Fault[];
}

/** The result of `getNotifications`: the server's items, split into valid and invalid ones. */
export interface NotificationList {
  /** The listed items that passed validation. */
  readonly notifications: readonly Notification[];
  /** The listed items that failed validation. */
  readonly invalid: readonly InvalidNotification[];
  /** How many notifications match over all pages, if the server reports it. */
  readonly total?: number;
}

const keys = [
  'notification_uuid',
  'body',
  'actions',
  'expiry_timestamp',
  'expiry_timestamp_epoch',
  'action_performed',
];

/** Splits the items of a server's list into valid and invalid ones. An invalid item does not hide a valid one. */
export function readNotifications(
  items: readonly unknown[],
  methods?: { has(name: unknown): boolean },
): NotificationList {
  const readMethod = createListedMethodReader(methods);
  const results = Array.from(items, (item) => readNotification(item, readMethod));
  const firstById = new Map<string, Notification>();
  // If two different requests share an id, either could be the one with the weaker level, so neither is used.
  const conflictingIds = new Set<string>();
  for (const result of results) {
    if (!result.ok) continue;
    const earlier = firstById.get(result.value.id);
    if (!earlier) firstById.set(result.value.id, result.value);
    else if (serializeContent(earlier) !== serializeContent(result.value)) conflictingIds.add(earlier.id);
  }

  const invalid: InvalidNotification[] = [];
  results.forEach((read, index) => {
    const result = read.ok && conflictingIds.has(read.value.id) ? buildDuplicateIdFault(read.value.id) : read;
    if (!result.ok)
      invalid.push(Object.freeze({ index, raw: items[index], errors: copyAndFreeze(result.errors) }));
  });
  const notifications = [...firstById.values()].filter(({ id }) => !conflictingIds.has(id));
  return { notifications: Object.freeze(notifications), invalid: Object.freeze(invalid) };
}

const serializeContent = (notification: Notification) => JSON.stringify({ ...notification, raw: null });

const buildDuplicateIdFault = (id: string) =>
  validate((reader) =>
    reader.fault(
      'duplicate-id',
      ['notification_uuid'],
      `${describe(id)} on different requests`,
      'a unique id',
    ),
  );

function readNotification(item: unknown, readMethod: MethodReader): Validation<Notification> {
  return validate((reader) => {
    const fields = reader.fields(item, [], keys);
    if (!fields) return undefined;
    const id = reader.parse(nameSchema, fields.notification_uuid, ['notification_uuid']);
    const messages = readBody(reader, fields.body);
    const actions = readActions(reader, fields.actions, ['actions'], 'notification', readMethod);
    if (id === undefined || reader.faults.length > 0) return undefined;

    const expiresAt = readExpiry(fields);
    const answer = fields.action_performed;
    return copyAndFreeze({
      id,
      messages,
      actions,
      ...(expiresAt > 0 && { expiresAt }),
      ...(typeof answer === 'string' && answer !== '' && answer !== 'NONE' && { actionPerformed: answer }),
      raw: item as Fields,
    });
  });
}

/** `body` is the list of messages, or JSON text that holds it. */
function readBody(reader: Reader, body: unknown): Message[] {
  let messages = body;
  try {
    if (typeof body === 'string' && body.length <= limits.json) messages = JSON.parse(body);
  } catch {
    // Invalid JSON is reported below, as a body that is not a list.
  }
  return readMessages(reader, messages, ['body']);
}

/**
 * Reads the expiry, preferring the epoch field. An ambiguous zone such as `IST` or `EDT` gives NaN instead of a
 * guess.
 */
function readExpiry({ expiry_timestamp_epoch: epoch, expiry_timestamp: time }: Fields): number {
  const milliseconds = typeof epoch === 'string' && /^\d+$/.test(epoch) ? Number(epoch) : epoch;
  if (typeof milliseconds === 'number' && milliseconds > 0 && milliseconds < Infinity) return milliseconds;
  const parts = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d(?:\.\d+)?) ?(?:Z|UTC|([+-]\d\d:\d\d))$/.exec(
    typeof time === 'string' ? time.trim() : '',
  );
  return parts ? Date.parse(`${parts[1]}T${parts[2]}${parts[3] ?? 'Z'}`) : Number.NaN;
}

/** Freezes a copy, so that the host's own objects are not frozen and later changes to them have no effect here. */
function copyAndFreeze<T>(value: T, depth = 0): T {
  if (typeof value !== 'object' || value === null) return value;
  if (depth > limits.depth) throw new RangeError();
  const copy = Array.isArray(value)
    ? value.map((item) => copyAndFreeze(item, depth + 1))
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyAndFreeze(item, depth + 1)]));
  return Object.freeze(copy) as T;
}
