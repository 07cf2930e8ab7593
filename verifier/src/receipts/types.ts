import type { AuthLevel } from '../engine.js';
import type { ProofType } from '../proofs/types.js';

/** A device's signature, with all that it takes to check it. Bytes are in base64. */
export interface ReceiptSignature {
  readonly credential_id: string;
  readonly kind: 'webauthn' | 'device-key' | 'software-key';
  /** A SubjectPublicKeyInfo. */
  readonly public_key: string;
  readonly enrolled_at: string;
  /** The exact text. A key signs it as it is; a passkey takes its SHA-256 hash as the challenge. */
  readonly statement: string;
  /** ECDSA is always DER here, as OpenSSL reads it. */
  readonly signature: string;
  readonly authenticator_data?: string | undefined;
  readonly client_data_json?: string | undefined;
}

/** The payload of a receipt. Times are ISO 8601, in UTC. */
export interface Receipt {
  readonly format: 'stepup-receipt-1';
  /** When this copy was signed, in epoch seconds. */
  readonly iat: number;
  /** A device's signature covers `notification_uuid`, `msg` and `actions`. */
  readonly request: {
    readonly notification_uuid: string;
    readonly msg_id: string;
    readonly enterprise_id: string;
    readonly user_id: string;
    readonly created_at: string;
    readonly expires_at: string;
    readonly msg: readonly {
      readonly lng: string;
      readonly subject: string;
      readonly message: string;
      readonly label: Readonly<Record<string, string>>;
    }[];
    readonly actions: readonly {
      readonly label: string;
      readonly action: string;
      readonly authlevel: AuthLevel;
    }[];
  };
  /** A device's signature covers `action` and `authlevel`. */
  readonly answer: {
    readonly action: string;
    readonly authlevel: AuthLevel;
    readonly proof_type: ProofType;
    readonly answered_at: string;
    readonly is_ds_verified: boolean;
    readonly number_matched: boolean;
  };
  /** Null where the answer is older than the keeping of evidence. `no_evidence` then says so. */
  readonly evidence: {
    /** Null where no device signed. */
    readonly device: ReceiptSignature | null;
    /** Level 4: over the request whose frames completed the proof. Its statement ends in their digest. */
    readonly frames?: ReceiptSignature | undefined;
    /** The first 50 of `refused_count`. */
    readonly refused_tries: readonly {
      readonly at: string;
      readonly authlevel: AuthLevel;
      readonly reason: string;
      readonly detail?: string | undefined;
    }[];
    readonly refused_count: number;
  } | null;
  readonly no_evidence?: string | undefined;
}

/** Why a receipt does not hold. */
export type ReceiptFailure =
  | 'malformed'
  | 'invalid-keys'
  | 'unknown-key'
  | 'invalid-verifier-signature'
  | 'invalid-device-signature'
  | 'statement-mismatch'
  | 'inconsistent';

/** What `verifyReceipt` found. */
export type ReceiptCheck =
  | (Receipt & {
      readonly ok: true;
      /** False where no device signed: the whole receipt is then the operator's word. */
      readonly isDeviceSigned: boolean;
      /** The `kid` of the verifier's key. */
      readonly keyId: string;
    })
  | { readonly ok: false; readonly reason: ReceiptFailure; readonly message: string };
