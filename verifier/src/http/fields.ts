import * as z from 'zod';
import { limits } from '../engine.js';

// What a device may send. Unknown keys are ignored, so that a newer app still works with this server.

export const action = z.string().min(1).max(limits.name);
export const nonce = z.string().min(1).max(200);
export const object = z.record(z.string(), z.unknown());
export const keyKind = z.enum(['device-key', 'software-key']);

// No two neighbouring parts match the same character, which keeps the check linear.
const base64 = /^[\w+/\r\n-]+(?:(?:={1,2}|[^\S\r\n])\s*)?$/;

// A copy: a small Buffer shares its memory with others, and a provider may transfer a frame to a worker.
export const bytes = z
  .string()
  .refine((text) => base64.test(text), 'expected base64')
  .transform((text) => new Uint8Array(Buffer.from(text, 'base64')));
/** The length is checked alone first, so that a huge list costs nothing. */
export const listOf = <Item extends z.ZodType>(item: Item, most: number) =>
  z
    .array(z.unknown())
    .min(1)
    .max(most)
    .pipe(z.array(item) as z.ZodType<z.output<Item>[], unknown[]>);
export const frames = listOf(bytes, 32);

export const enrolment = {
  approval: z.string().max(limits.text).optional(),
  name: z.string().max(100).optional(),
};
