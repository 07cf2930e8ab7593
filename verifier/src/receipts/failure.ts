import type { ReceiptFailure } from './types.js';

/** Ends a check. `verifyReceipt` turns it into its result. */
export class Failure extends Error {
  readonly reason: ReceiptFailure;
  readonly detail: string | undefined;

  constructor(reason: ReceiptFailure, message: string, detail?: string) {
    super(message);
    this.reason = reason;
    this.detail = detail;
  }
}
