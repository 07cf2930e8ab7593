import * as z from 'zod';
import { epochMs } from '../http/fields.js';
import { components } from '../http/route.js';
import { proofTypes } from './status-record.js';

// REL-ID's shapes, for the routes' types and openapi.json.

const text = z.string();
const timestamp = text.meta({ format: 'date-time' });
const wholeNumberOrText = z.union([z.int(), text]);

const message = z.strictObject({
  lng: text.describe('A name such as English.'),
  subject: text,
  message: text,
  label: z.record(text, text).optional().describe("Captions, by each action's label."),
});

const requestedAction = z.object({
  label: text,
  action: text.describe('Unique, and matched exactly.'),
  authlevel: wholeNumberOrText
    .optional()
    .describe('0 to 4. May be left out, meaning 0, only where the action has no other key.'),
  authenticator: text
    .optional()
    .describe(
      'DeviceLDA at level 3 and ServerBiometric at level 4; without it the error is 3628. At level 2, the name of a method.',
    ),
  match_number: z.boolean().optional().describe("The person must type the number from this request's reply."),
});

/** The engine's reader validates this body, since it takes many spellings. A test holds the two together. */
export const generateRvnSchema = z
  .object({
    msg_id: text.describe('Your own reference. It need not be unique.'),
    enterprise_id: text.describe('Must be the authenticated enterprise.'),
    user_id: text,
    expires_in: wholeNumberOrText.describe('Seconds, from 15 to 31536000.'),
    notification_msg: z
      .strictObject({ subject: text, message: text })
      .describe('The text for the push tray.'),
    msg: z.array(message).min(1).describe('One for each language.'),
    actions: z.array(requestedAction).min(1),
    callback_url: text.optional().describe('Its origin must be one that the operator lists.'),
    ds_required: z
      .boolean()
      .default(true)
      .describe("Passed on to the device. Only an action's level decides what is proved."),
    user_type: z.enum(['userId', 'mobile', 'loginId']).optional(),
    msg_type: z.enum(['TWO-WAY']).optional(),
    controls: z.unknown().optional().describe('Passed on to the device unread. Nested up to 8 deep.'),
  })
  .describe('The usual spelling. Keys and names are also read in any letter case and with any separators.');

export const statusSchema = z.enum(['ACTIVE', 'UPDATED', 'EXPIRED', 'CANCELLED']);
const authenticator = z.enum(['None', 'Password', 'Custom', 'DeviceLDA', 'ServerBiometric']);
const proofType = z.enum(proofTypes);
const callbackStatus = z.enum(['NONE', 'PENDING', 'DELIVERED', 'FAILED']);
const cancelReason = z.enum(['reported', 'wrong-number']);

export const statusRecordSchema = z.strictObject({
  response_code: z.literal(0),
  notification_uuid: text,
  msg_id: text,
  user_id: text.describe('As the request gave it.'),
  status: statusSchema,
  delivery_status: z.enum(['NOTIFIED', 'PARTIALLY_NOTIFIED', 'FAILED_TO_NOTIFY', 'NONE']),
  action_response: text.describe('The action value, or NONE until answered.'),
  is_ds_verified: z.boolean().describe('Whether an enrolled key signed the text and the action.'),
  verification_mode: z.literal('REL-ID'),
  original_verification_mode: z.literal('REL-ID'),
  create_ts: timestamp,
  update_ts: timestamp,
  expiry_timestamp: timestamp,
  authlevel: z.int().min(0).max(4).optional().describe('Present once answered.'),
  authenticator: authenticator.optional().describe('Present once answered.'),
  proof_type: proofType.optional().describe('What the answer rested on.'),
  method: text.optional().describe("Present where a method's button was answered."),
  steps: z
    .array(z.strictObject({ name: text, proof_type: proofType }))
    .optional()
    .describe('The steps of that method that passed.'),
  credential_id: text.optional().describe('The credential that answered.'),
  callback_status: callbackStatus
    .optional()
    .describe('Present where the request has a callback_url, but not in the callback.'),
  cancel_reason: cancelReason
    .optional()
    .describe('Present where it is CANCELLED, and not by the enterprise.'),
});

const listedAction = z.object({
  label: text,
  action: text,
  authlevel: z.enum(['0', '1', '2', '3', '4']),
  authenticator: text
    .optional()
    .describe('Password, DeviceLDA or ServerBiometric. At level 2, the name of a method.'),
  match_number: z.literal(true).optional(),
  number_digits: z.int().min(2).max(8).optional(),
});

export const listItemSchema = z.object({
  notification_uuid: text,
  enterprise_id: text,
  create_ts: timestamp,
  create_ts_epoch: epochMs,
  expiry_timestamp: timestamp,
  expiry_timestamp_epoch: epochMs,
  body: z.array(message),
  actions: z.array(listedAction),
  action_performed: text.describe('Empty while pending; NONE where it ended unanswered.'),
  ds_required: z.boolean(),
  controls: z.unknown().optional().describe('As the enterprise gave it.'),
});

export const historyItemSchema = listItemSchema.extend({
  status: statusSchema.exclude(['ACTIVE']),
  method: text.optional().describe("Present where a method's button was answered."),
  signing_status: z.enum(['Verified', 'Unsigned']),
  update_ts: timestamp,
  update_ts_epoch: epochMs,
});

components
  .add(message, { id: 'Message' })
  .add(generateRvnSchema, { id: 'GenerateRvnRequest' })
  .add(statusRecordSchema, { id: 'StatusRecord' })
  .add(listItemSchema, { id: 'Notification' })
  .add(historyItemSchema, { id: 'HistoryItem' });
