// What the playground's server tells its page.
import type { StatusRecord } from 'stepup-verifier';

/** What the page starts with. */
export interface PageConfig {
  readonly userId: string;
  readonly password: string;
  /** Stands in for the session that a real app gets at sign-in. */
  readonly sessionToken: string;
  readonly enterpriseId: string;
  /** Absent where the operator supplied it. */
  readonly enterpriseSecret?: string;
  readonly requireSignature: boolean;
}

/** What the bank knows of a request that no status record holds. */
export interface Notes {
  readonly number?: string;
  /** Why the verifier sent no push. */
  readonly heldBack?: 'flood' | 'muted';
}

/** A request that was sent, and what became of it. */
export interface Sent extends Notes {
  readonly subject: string;
  readonly needsNumber: boolean;
  readonly record: StatusRecord;
}

/** The latest requests, newest first. `version` changes whenever anything in them does. */
export interface SentList {
  readonly version: string;
  readonly sent: readonly Sent[];
}
