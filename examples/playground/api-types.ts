// The types of the JSON that the playground's server sends to its page.
import type { StatusRecord } from 'stepup-verifier';

/** The configuration that the page fetches when it starts. */
export interface PageConfig {
  readonly userId: string;
  readonly password: string;
  readonly pin: string;
  /** Stands in for the session that a real app gets at sign-in. */
  readonly sessionToken: string;
  readonly enterpriseId: string;
  /** The secret is absent if it came from the environment, so that the page never shows a real one. */
  readonly enterpriseSecret?: string;
  readonly requireSignature: boolean;
}

/** What the bank knows about a request beyond the verifier's status record. */
export interface RequestMetadata {
  /** The number that the customer must type, if the request uses number matching. */
  readonly number?: string;
  /** Why the verifier sent no push. */
  readonly pushWithheld?: 'flood' | 'muted';
}

/** A request that the bank sent, with its current status. */
export interface SentRequest extends RequestMetadata {
  readonly subject: string;
  readonly needsNumber: boolean;
  readonly record: StatusRecord;
}

/** The latest requests, newest first. `version` changes whenever anything in them does. */
export interface SentList {
  readonly version: string;
  readonly sent: readonly SentRequest[];
}
