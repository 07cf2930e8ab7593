import * as z from 'zod';

// The payload of a receipt. It is strict throughout, so that no text can ride along that nobody checked.

export const receiptType = 'stepup-receipt+json';
export const receiptFormat = 'stepup-receipt-1';

const time = z.iso.datetime();
const level = z.literal([0, 1, 2, 3, 4]);
const base64 = z.base64().min(1);
const code = z.string().regex(/^[\w-]{1,60}$/);

/** Not `z.record`, which drops a caption whose label is `__proto__`. */
const captions = z.custom<Record<string, string>>(
  (value) =>
    Object(value) === value &&
    !Array.isArray(value) &&
    Object.values(Object(value)).every((text) => typeof text === 'string'),
);

const signature = z.strictObject({
  credential_id: z.string(),
  kind: z.enum(['webauthn', 'device-key', 'software-key']),
  public_key: base64,
  enrolled_at: time,
  statement: z.string(),
  signature: base64,
  authenticator_data: base64.optional(),
  client_data_json: base64.optional(),
});

export const payloadSchema = z.strictObject({
  format: z.literal(receiptFormat),
  iat: z.int(),
  request: z.strictObject({
    notification_uuid: z.string(),
    msg_id: z.string(),
    enterprise_id: z.string(),
    user_id: z.string(),
    created_at: time,
    expires_at: time,
    msg: z
      .array(z.strictObject({ lng: z.string(), subject: z.string(), message: z.string(), label: captions }))
      .min(1),
    actions: z.array(z.strictObject({ label: z.string(), action: z.string(), authlevel: level })).min(1),
  }),
  answer: z.strictObject({
    action: z.string(),
    authlevel: level,
    proof_type: z.enum([
      'none',
      'password',
      'custom',
      'webauthn',
      'device-key',
      'software-key',
      'unverified',
      'selfie',
    ]),
    answered_at: time,
    is_ds_verified: z.boolean(),
    number_matched: z.boolean(),
  }),
  evidence: z
    .strictObject({
      device: signature.nullable(),
      frames: signature.optional(),
      refused_tries: z.array(
        z.strictObject({ at: time, authlevel: level, reason: code, detail: code.optional() }),
      ),
      refused_count: z.int().min(0),
    })
    .nullable(),
  no_evidence: z
    .literal('This answer was recorded before the verifier kept evidence, so there is none.')
    .optional(),
});

export const noEvidence = payloadSchema.shape.no_evidence.unwrap().value;
