import * as z from 'zod';
import { limits } from '../engine.js';
import { proofTypes } from '../requests/status-record.js';

// This is the schema of a receipt's payload. Every object is strict, so that a receipt cannot carry unchecked text.
// Its texts and lists have a request's limits, so that a hostile receipt costs no more than an honest one.

export const receiptType = 'stepup-receipt+json';
export const receiptFormat = 'stepup-receipt-1';

/** True for a plain object, and false for a list, a Map or a promise. */
export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** The length is checked alone first, because zod would otherwise describe every fault of a huge list. */
const boundedList = <Item extends z.ZodType>(item: Item, min: number, max: number) =>
  z
    .custom((value) => Array.isArray(value) && value.length >= min && value.length <= max)
    .pipe(z.array(item) as z.ZodType<z.output<Item>[]>);

const name = z.string().max(limits.name);
const text = z.string().max(limits.text);
const time = z.iso.datetime().max(40);
const level = z.literal([0, 1, 2, 3, 4]);
const base64 = z.base64().min(1).max(16_384);
const code = z.string().regex(/^[\w-]{1,60}$/);

const endOfYear9999 = 253_402_300_799;
/** This is far above the 50 that a verifier lists. */
const maxRefusedTries = 1000;
/** An answer's body has room for no more proofs. */
const maxSteps = 1024;

/** `z.record` is not used, because it drops a caption whose label is `__proto__`. */
const captions = z.custom<Record<string, string>>((value) => {
  if (!isRecord(value)) return false;
  const texts = Object.values(value);
  return (
    texts.length <= limits.keys &&
    texts.every((caption) => typeof caption === 'string' && caption.length <= limits.name)
  );
});

const message = z.strictObject({ lng: name, subject: text, message: text, label: captions });
const button = z.strictObject({ label: name, action: name, authlevel: level });
const refusedTry = z.strictObject({ at: time, authlevel: level, reason: code, detail: code.optional() });

const signature = z.strictObject({
  credential_id: name,
  kind: z.enum(['webauthn', 'device-key', 'software-key']),
  public_key: base64,
  enrolled_at: time,
  statement: z.string(),
  signature: base64,
  authenticator_data: base64.optional(),
  client_data_json: base64.optional(),
});

const step = z.strictObject({
  name: code,
  proof_type: z.enum(proofTypes),
  passed_at: time,
  device: signature.optional(),
  frames: signature.optional(),
});

export const payloadSchema = z.strictObject({
  format: z.literal(receiptFormat),
  iat: z.int().min(0).max(endOfYear9999),
  request: z.strictObject({
    notification_uuid: name,
    msg_id: name,
    enterprise_id: name,
    user_id: name,
    created_at: time,
    expires_at: time,
    msg: boundedList(message, 1, limits.messages),
    actions: boundedList(button, 1, limits.actions),
  }),
  answer: z.strictObject({
    action: name,
    authlevel: level,
    method: code.optional(),
    proof_type: z.enum(proofTypes),
    answered_at: time,
    is_ds_verified: z.boolean(),
    number_matched: z.boolean(),
  }),
  evidence: z
    .strictObject({
      device: signature.nullable(),
      frames: signature.optional(),
      steps: boundedList(step, 1, maxSteps).optional(),
      refused_tries: boundedList(refusedTry, 0, maxRefusedTries),
      refused_count: z.int().min(0),
    })
    .nullable(),
  no_evidence: z
    .literal('This answer was recorded before the verifier kept evidence, so there is none.')
    .optional(),
});

export const noEvidence = payloadSchema.shape.no_evidence.unwrap().value;
