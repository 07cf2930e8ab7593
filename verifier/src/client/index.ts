export type {
  Receipt,
  ReceiptCheck,
  ReceiptFailure,
  ReceiptPasskey,
  ReceiptSignature,
  ReceiptStep,
  VerifyReceiptOptions,
} from '../receipts/types.js';
export { verifyReceipt } from '../receipts/verify-receipt.js';
export type { CancelReason, StatusRecord } from '../requests/status-record.js';
export { createEnterpriseClient } from './create-enterprise-client.js';
export { EnterpriseError, type EnterpriseErrorCode } from './error.js';
export type {
  CallOptions,
  EnterpriseClient,
  EnterpriseClientOptions,
  RequestBody,
  RequestCallOptions,
  RequestReply,
} from './types.js';
