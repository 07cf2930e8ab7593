import type { AuthLevel } from '../engine.js';
import type { ProofType } from '../requests/status-record.js';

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

/** A step of a method that passed. A password or a code leaves no signature, so it is the operator's word. */
export interface ReceiptStep {
  /** `password`, `device`, `selfie` or the name of a code method. */
  readonly name: string;
  /** It is `custom` for a code. */
  readonly proof_type: ProofType;
  readonly passed_at: string;
  /** The `device` step's own signature. */
  readonly device?: ReceiptSignature | undefined;
  /** The signature of the request whose frames completed the `selfie` step. */
  readonly frames?: ReceiptSignature | undefined;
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
    /** The method that the button named. `evidence.steps` then lists what passed. */
    readonly method?: string | undefined;
    readonly proof_type: ProofType;
    readonly answered_at: string;
    /**
     * Whether `evidence.device` holds a signature. The status record's says whether one was checked. The two differ
     * for a level-3 proof that was issued under schema 1, which kept no signature.
     */
    readonly is_ds_verified: boolean;
    readonly number_matched: boolean;
  };
  /** Null where the answer was recorded before the verifier kept evidence. `no_evidence` then says so. */
  readonly evidence: {
    /** Null where no device signed, or its signature was not kept. */
    readonly device: ReceiptSignature | null;
    /** At level 4, the signature of the request whose frames completed the proof. Its statement ends in their digest. */
    readonly frames?: ReceiptSignature | undefined;
    /**
     * The steps of the answer's method that passed, oldest first. Which steps the method required is the operator's
     * word. Without a signer, `device` holds the `device` step's signature, which may precede other steps.
     */
    readonly steps?: readonly ReceiptStep[] | undefined;
    /**
     * Up to 50 of `refused_count`. The person's own tries, which were signed or counted as a guess, take precedence
     * over unsigned ones. Copies of one request count once.
     */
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

/**
 * Why a receipt is not valid. The set is closed, and a finer cause is the result's `detail`.
 *
 * - `malformed`: it is not a JWS of this format, or it is too large.
 * - `invalid-keys`: the key set is damaged or too large, or an option is wrong. A set may have 10,000 keys.
 * - `unknown-key`, `invalid-verifier-signature`: none of the keys signed it.
 * - `invalid-device-signature`: the device's key did not sign the statement, or a passkey did not verify the person
 *   or signed for another site.
 * - `statement-mismatch`: the id, a text, a button or the answer is not what the device signed.
 * - `inconsistent`: its parts disagree. For example, another key signed the frames.
 */
export type ReceiptFailure =
  | 'malformed'
  | 'invalid-keys'
  | 'unknown-key'
  | 'invalid-verifier-signature'
  | 'invalid-device-signature'
  | 'statement-mismatch'
  | 'inconsistent';

/** What `verifyReceipt` is to check besides the signatures. A receipt that no passkey signed has no site to check. */
export interface VerifyReceiptOptions {
  /** The domain that a passkey must have signed for, such as `bank.example`. */
  readonly rpId?: string | undefined;
  /** The origins of the pages that may have prompted for a passkey. */
  readonly origins?: readonly string[] | undefined;
  /** The origins of other sites that may have shown those pages in a frame. With `origins`, the default is none. */
  readonly topOrigins?: readonly string[] | undefined;
  /**
   * A longer receipt is refused unread. Default 32 MiB, which fits every request of up to 1.5 MiB. With a method it
   * fits 1 MiB. If you accept larger requests, set it to 21 times `limits.bodyBytes`.
   */
  readonly maxBytes?: number | undefined;
}

/** The site that a passkey signed for. Its signature covers all of this. */
export interface ReceiptPasskey {
  /** A passkey signs only the hash. The name is here where `options.rpId` or a domain of `origin` has that hash. */
  readonly rpId?: string | undefined;
  /** SHA-256, in hex. */
  readonly rpIdHash: string;
  readonly origin: string;
  /** Whether the page was in another site's frame. */
  readonly isFramed: boolean;
  /** That site, where the browser named it. */
  readonly topOrigin?: string | undefined;
}

/** What `verifyReceipt` found. */
export type ReceiptCheck =
  | (Receipt & {
      readonly ok: true;
      /** False where no device's signature backs the answer: the whole receipt is then the operator's word. */
      readonly isDeviceSigned: boolean;
      /** The fields that the device signed, such as `request.msg`. The rest of the payload is the operator's word. */
      readonly signedFields?: readonly string[];
      /**
       * Whether the key that signed the answer also signed a selfie's frames. Rely on `evidence.frames` only then.
       */
      readonly areFramesSigned?: boolean;
      /** Present where a passkey signed the answer or a step. */
      readonly passkey?: ReceiptPasskey;
      /** The `kid` of the verifier's key. */
      readonly keyId: string;
    })
  | {
      readonly ok: false;
      readonly reason: ReceiptFailure;
      /** An open set: `too-large`, `invalid-options`, `wrong-rp-id` or `wrong-origin`. */
      readonly detail?: string;
      readonly message: string;
    };
