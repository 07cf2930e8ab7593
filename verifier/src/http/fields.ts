import * as z from 'zod';

// Fields that several features share. Unknown keys in a body are ignored, so that a newer app works with this server.

export const nonce = z.string().min(1).max(200).describe('From the step before.');

export const wholeNumber = z
  .string()
  .regex(/^\d{1,15}$/, 'expected a whole number, 0 or more')
  .transform(Number);

export const waitMsField = wholeNumber
  .optional()
  .describe('How long to wait for a change. More than 25000 counts as 25000.');

export const epochMs = z.int().describe('Epoch milliseconds.');

// No two neighbouring parts match the same character, which keeps the check linear.
const base64 = /^[\w+/\r\n-]+(?:(?:={1,2}|[^\S\r\n])\s*)?$/;

// The bytes are copied, since a small Buffer shares its memory with others and may be transferred to a worker.
export const bytes = z
  .string()
  .refine((text) => base64.test(text), 'expected base64')
  .transform((text) => new Uint8Array(Buffer.from(text, 'base64')));

/** The length is checked alone first, so that a huge list costs nothing. */
export const boundedList = <Item extends z.ZodType>(item: Item, maxLength: number) =>
  z
    .array(z.unknown())
    .min(1)
    .max(maxLength)
    .pipe(z.array(item) as z.ZodType<z.output<Item>[], unknown[]>);
