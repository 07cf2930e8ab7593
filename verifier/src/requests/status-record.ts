import type { Action } from '../engine.js';

export const proofTypes = [
  'none',
  'password',
  'custom',
  'webauthn',
  'device-key',
  'software-key',
  'unverified',
  'selfie',
] as const;

/** What an answer rested on. `unverified` is the app's bare word that LDA passed. */
export type ProofType = (typeof proofTypes)[number];

/** Whether the proof is itself an enrolled key's signature. */
export const isLevel3Signature = (proofType?: ProofType): boolean =>
  proofType === 'webauthn' || proofType === 'device-key' || proofType === 'software-key';

/** Why a request was cancelled, where the enterprise did not do it: "this was not me", or three wrong numbers. */
export type CancelReason = 'reported' | 'wrong-number';

/** The body of `getRVNStatus.htm`, `cancelRVN.htm` and a callback. */
export interface StatusRecord {
  readonly response_code: 0;
  readonly notification_uuid: string;
  readonly msg_id: string;
  /** As the request gave it. */
  readonly user_id: string;
  readonly status: 'ACTIVE' | 'UPDATED' | 'EXPIRED' | 'CANCELLED';
  readonly delivery_status: 'NOTIFIED' | 'PARTIALLY_NOTIFIED' | 'FAILED_TO_NOTIFY' | 'NONE';
  /** The `action` value, or `NONE` until answered. */
  readonly action_response: string;
  /** Whether an enrolled key signed the text and the action. */
  readonly is_ds_verified: boolean;
  readonly verification_mode: 'REL-ID';
  readonly original_verification_mode: 'REL-ID';
  readonly create_ts: string;
  readonly update_ts: string;
  readonly expiry_timestamp: string;
  /** Ours, as are the fields below. Present once answered. */
  readonly authlevel?: Action['authlevel'];
  /**
   * The level's check. It is `None` at level 0, and at level 2 with no method or `verifyCustom`. Present once
   * answered.
   */
  readonly authenticator?: 'None' | 'Password' | 'Custom' | 'DeviceLDA' | 'ServerBiometric';
  /** Present once answered. */
  readonly proof_type?: ProofType;
  /** Present where a method's button was answered. `proof_type` is then `custom`. */
  readonly method?: string;
  /** The steps of that method that passed, oldest first. A code's `proof_type` is `custom`. */
  readonly steps?: readonly { readonly name: string; readonly proof_type: ProofType }[];
  /** Present where a credential answered. */
  readonly credential_id?: string;
  /** Present where it is `CANCELLED`, and not by the enterprise. */
  readonly cancel_reason?: CancelReason;
  /** Present where the request has a `callback_url`, but not in the callback itself. */
  readonly callback_status?: 'NONE' | 'PENDING' | 'DELIVERED' | 'FAILED';
}
