import * as z from 'zod';
import { limits } from '../engine.js';

// What a device may send. Unknown keys are ignored, so that a newer app still works with this server.

export const action = z.string().min(1).max(limits.name);
export const nonce = z.string().min(1).max(200);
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

/** An attestation with a TPM's certificates is about 7,000 characters. */
const longestPart = {
  attestationObject: 16_384,
  authenticatorData: 4096,
  clientDataJSON: 4096,
  signature: 4096,
};

/**
 * A WebAuthn credential's JSON, which the library judges. What it decodes is bounded here: those parts hold JSON and
 * CBOR of their own, and a decoder takes `{ "length": 1e9 }` for that many bytes.
 */
export const credential = z.record(z.string(), z.unknown()).superRefine(({ response }, context) => {
  for (const [name, most] of Object.entries(longestPart)) {
    const part = Object(response)[name];
    if (typeof part === 'string' ? part.length <= most : Object(part) !== part) continue;
    context.addIssue({
      code: 'custom',
      path: ['response', name],
      message: `expected base64url of up to ${most} characters`,
    });
  }
});

export const enrolment = {
  approval: z.string().max(limits.text).optional(),
  name: z.string().max(100).optional(),
};
