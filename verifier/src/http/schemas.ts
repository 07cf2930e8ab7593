import * as z from 'zod';
import { limits } from '../engine.js';

// What a device may send. Unknown keys are ignored, so that a newer app still works with this server.

const action = z.string().min(1).max(limits.name);
const nonce = z.string().min(1).max(200);
const object = z.record(z.string(), z.unknown());
const keyKind = z.enum(['device-key', 'software-key']);

// A copy: a small Buffer shares its memory with others, and a provider may transfer a frame to a worker.
const bytes = z
  .string()
  .regex(/^[\w+/\r\n-]+={0,2}\s*$/, 'expected base64')
  .transform((text) => new Uint8Array(Buffer.from(text, 'base64')));
/** The length is checked alone first, so that a huge list costs nothing. */
const listOf = <Item extends z.ZodType>(item: Item, most: number) =>
  z
    .array(z.unknown())
    .min(1)
    .max(most)
    .pipe(z.array(item) as z.ZodType<z.output<Item>[], unknown[]>);
const frames = listOf(bytes, 32);

const enrolment = { approval: z.string().max(limits.text).optional(), name: z.string().max(100).optional() };

export const bodies = {
  passwordProof: z.object({ action, password: z.string().min(1).max(4096) }),
  deviceChallenge: z.object({ action, kind: z.enum(['webauthn', ...keyKind.options, 'unverified']) }),
  deviceProof: z.discriminatedUnion('kind', [
    z.object({ action, nonce, kind: z.literal('webauthn'), assertion: object }),
    z.object({ action, nonce, kind: keyKind, signature: bytes }),
    z.object({ action, nonce, kind: z.literal('unverified') }),
  ]),
  selfieChallenge: z.object({ action }),
  selfieProof: z.object({ action, nonce, baseline: frames, steps: listOf(frames, 8) }),
  answer: z.object({ action, proof: z.unknown().optional(), idempotencyKey: z.string().min(1).max(200) }),
  webAuthnOptions: z.object(enrolment),
  webAuthn: z.object({ nonce, registration: object }),
  key: z.object({ kind: keyKind, publicKey: z.string().min(1).max(2000), ...enrolment }),
  face: z.object({ frames, ...enrolment }),
};

const count = z
  .string()
  .regex(/^\d{1,15}$/, 'expected a whole number, 0 or more')
  .transform(Number);
const filter = z.string().max(limits.name);
const [day, instant] = [z.iso.date(), z.iso.datetime({ offset: true })];

/** A bare day is a whole UTC day, from `timeOfDay`. A time without a zone is refused, never guessed. */
const time = (timeOfDay: string) =>
  z
    .string()
    .transform((text) => {
      if (/^\d{12,15}$/.test(text)) return Number(text);
      const iso = day.safeParse(text).success ? `${text}T${timeOfDay}Z` : text.replace(/ ?UTC$/, 'Z');
      return instant.safeParse(iso).success ? Date.parse(iso) : undefined;
    })
    .pipe(
      z.number(
        'expected a day (2026-02-11), a time with its zone (2026-02-11T09:20:00Z) or epoch milliseconds',
      ),
    );

const list = z.object({
  recordCount: count.optional(),
  startIndex: count.optional(),
  after: filter.optional(),
  enterpriseId: filter.optional(),
  startDate: time('00:00:00').optional(),
  endDate: time('23:59:59.999').optional(),
});

export const queries = {
  list,
  history: list.extend({
    status: z
      .string()
      .toUpperCase()
      .pipe(z.enum(['ACTIVE', 'UPDATED', 'EXPIRED', 'CANCELLED']))
      .optional(),
    action: filter.optional(),
    keyword: filter.optional(),
    deviceId: filter.optional(),
  }),
};
