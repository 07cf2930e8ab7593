import type { Path } from './describe.js';
import { limits } from './limits.js';
import type { Reader } from './reader.js';
import { nameSchema, optionalText, text } from './text.js';

/** What a notification says in one language. */
export interface Message {
  /** The language's name, such as `English`. */
  readonly lng: string;
  /** The request's title. */
  readonly subject: string;
  /** The request's text. */
  readonly message: string;
  /** Button captions, by each action's `label`. */
  readonly label: Readonly<Record<string, string>>;
}

const keys = ['lng', 'subject', 'message', 'label'];
const captionSchema = optionalText(limits.name);
const subjectSchema = optionalText(limits.text);
const messageSchema = text(limits.text);

export function readMessages(reader: Reader, input: unknown, path: Path): Message[] {
  return reader.list(input, path, limits.messages, (item, at) => {
    const fields = reader.fields(item, at, keys);
    if (!fields) return undefined;
    const lng = reader.parse(nameSchema, fields.lng, [...at, 'lng']);
    const subject = reader.parse(subjectSchema, fields.subject, [...at, 'subject']);
    const message = reader.parse(messageSchema, fields.message, [...at, 'message']);
    // Captions are optional, because a button without one shows its label.
    const captions = (reader.entries(fields.label ?? {}, [...at, 'label']) ?? []).map(([label, caption]) => [
      label,
      reader.parse(captionSchema, caption, [...at, 'label', label]),
    ]);
    // The cast is safe: a missing part is a fault, and `validate` returns no value if there is any fault.
    return { lng, subject, message, label: Object.fromEntries(captions) } as Message;
  });
}
