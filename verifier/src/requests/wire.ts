import { authenticatorByLevel } from '../engine.js';
import { isLevel3Signature, type StatusRecord } from './status-record.js';
import type { Answer, StoredNotification } from './stored-notification.js';

// These functions turn a stored notification into each of REL-ID's shapes.

/** Some databases hand a stored UUID back in capitals. */
export const normalizeId = (text: string) => text.trim().toLowerCase();

const formatTime = (epoch: number) => new Date(epoch).toISOString().replace(/\.\d+Z$/, 'Z');

export const isSigned = (answer: Answer | undefined): boolean =>
  answer?.isSigned === true || isLevel3Signature(answer?.proofType);

export function toStatusRecord(notification: StoredNotification): StatusRecord {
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
    create_ts: formatTime(notification.created_at),
    update_ts: formatTime(notification.updated_at),
    expiry_timestamp: formatTime(notification.expires_at),
    ...(answer && {
      authlevel: answer.authlevel,
      authenticator:
        authenticatorByLevel[answer.authlevel] ?? (answer.proofType === 'custom' ? 'Custom' : 'None'),
      proof_type: answer.proofType,
    }),
    ...(answer?.method && {
      method: answer.method,
      steps: (answer.steps ?? []).map(({ step, proofType }) => ({ name: step, proof_type: proofType })),
    }),
    ...(answer?.credentialId !== undefined && { credential_id: answer.credentialId }),
    ...(cancel_reason !== null && { cancel_reason }),
    ...(callback_status !== null && { callback_status }),
  };
}

export function toListItem(notification: StoredNotification) {
  const { id, request, controls, answer, match_number, created_at, expires_at } = notification;
  return {
    notification_uuid: id,
    enterprise_id: request.enterprise_id,
    create_ts: formatTime(created_at),
    create_ts_epoch: created_at,
    expiry_timestamp: formatTime(expires_at),
    expiry_timestamp_epoch: expires_at,
    body: request.msg,
    actions: request.actions.map(({ method, ...action }) => ({
      ...action,
      ...(method && { authenticator: method }),
      authlevel: `${action.authlevel}` as const,
      ...(action.match_number && { number_digits: match_number?.length }),
    })),
    action_performed: answer?.action ?? '',
    ds_required: request.ds_required,
    // Parsed only while the reply is written, one at a time.
    controls: controls && { toJSON: () => JSON.parse(controls) },
  };
}

export function toHistoryItem(notification: StoredNotification) {
  return {
    ...toListItem(notification),
    action_performed: notification.answer?.action ?? 'NONE',
    status: notification.status as Exclude<StatusRecord['status'], 'ACTIVE'>,
    ...(notification.answer?.method && { method: notification.answer.method }),
    signing_status: isSigned(notification.answer) ? 'Verified' : 'Unsigned',
    update_ts: formatTime(notification.updated_at),
    update_ts_epoch: notification.updated_at,
  } as const;
}
