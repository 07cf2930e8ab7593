import { authenticatorOf } from '../engine.js';
import { isLevel3Signature } from '../proofs/types.js';
import type { StatusRecord } from './status-record.js';
import type { Answer, StoredNotification } from './stored-notification.js';

// A stored notification in each of REL-ID's shapes.

/** Some databases hand a stored UUID back in capitals. */
export const idIn = (text: string) => text.trim().toLowerCase();

const timeOf = (epoch: number) => new Date(epoch).toISOString().replace(/\.\d+Z$/, 'Z');

export const isSigned = (answer: Answer | undefined): boolean =>
  answer?.isSigned === true || isLevel3Signature(answer?.proofType);

export function statusRecordOf(notification: StoredNotification): StatusRecord {
  const { request, answer, cancel_reason, callback_status } = notification;
  return {
    response_code: 0,
    notification_uuid: notification.id,
    msg_id: request.msg_id,
    user_id: request.user_id,
    status: notification.status,
    delivery_status: notification.delivery_status,
    action_response: answer?.action ?? 'NONE',
    is_ds_verified: isSigned(answer),
    verification_mode: 'REL-ID',
    original_verification_mode: 'REL-ID',
    create_ts: timeOf(notification.created_at),
    update_ts: timeOf(notification.updated_at),
    expiry_timestamp: timeOf(notification.expires_at),
    ...(answer && {
      authlevel: answer.authlevel,
      authenticator: authenticatorOf[answer.authlevel] ?? (answer.proofType === 'custom' ? 'Custom' : 'None'),
      proof_type: answer.proofType,
    }),
    ...(answer?.credentialId !== undefined && { credential_id: answer.credentialId }),
    ...(cancel_reason !== null && { cancel_reason }),
    ...(callback_status !== null && { callback_status }),
  };
}

export function listItemOf(notification: StoredNotification) {
  const { id, request, controls, answer, match_number, created_at, expires_at } = notification;
  return {
    notification_uuid: id,
    enterprise_id: request.enterprise_id,
    create_ts: timeOf(created_at),
    create_ts_epoch: created_at,
    expiry_timestamp: timeOf(expires_at),
    expiry_timestamp_epoch: expires_at,
    body: request.msg,
    actions: request.actions.map((action) => ({
      ...action,
      authlevel: String(action.authlevel),
      ...(action.match_number && { number_digits: match_number?.length }),
    })),
    action_performed: answer?.action ?? '',
    ds_required: request.ds_required,
    // Parsed only while the reply is written, one at a time.
    controls: controls && { toJSON: () => JSON.parse(controls) },
  };
}

export function historyItemOf(notification: StoredNotification) {
  return {
    ...listItemOf(notification),
    action_performed: notification.answer?.action ?? 'NONE',
    status: notification.status,
    signing_status: isSigned(notification.answer) ? 'Verified' : 'Unsigned',
    update_ts: timeOf(notification.updated_at),
    update_ts_epoch: notification.updated_at,
  };
}
