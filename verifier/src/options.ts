import * as z from 'zod';
import { type DeliveryHooks, type DeliveryOptions, deliveryOptions } from './delivery/options.js';
import { type DeviceOptions, deviceOptions } from './device/options.js';
import { type EnrolmentHooks, enrolmentOptions } from './enrolment/options.js';
import {
  type HttpHooks,
  type HttpLimits,
  type HttpOptions,
  httpLimits,
  httpOptions,
} from './http/options.js';
import { type LockoutSettings, lockOptions } from './locks/options.js';
import { type PasswordHooks, passwordOptions } from './password/options.js';
import { type ReceiptOptions, receiptOptions } from './receipts/options.js';
import {
  type RequestHooks,
  type RequestLimits,
  type RequestOptions,
  requestLimits,
  requestOptions,
} from './requests/options.js';
import { VerifierError } from './runtime/error.js';
import { describeIssues } from './runtime/option-fields.js';
import { type SelfieOptions, selfieOptions } from './selfie/options.js';
import { type ProofLimits, proofLimits, type TapHooks, type TapOptions, tapOptions } from './taps/options.js';
import { type LivenessSessionOptions, sessionOptions } from './vendor-sessions/options.js';

/** What the host knows and the verifier does not. A hook that throws or hangs never lets anything pass. */
export interface VerifierHooks
  extends HttpHooks,
    RequestHooks,
    PasswordHooks,
    TapHooks,
    EnrolmentHooks,
    DeliveryHooks {}

/** Sizes, rates and lifetimes. */
export interface LimitOptions extends HttpLimits, RequestLimits, ProofLimits {}

/** The host's hooks and the operator's choices. */
export interface VerifierOptions
  extends VerifierHooks,
    HttpOptions,
    RequestOptions,
    DeviceOptions,
    TapOptions,
    ReceiptOptions,
    LockoutSettings,
    DeliveryOptions {
  /** Level 4 with frames. Without it or `livenessSessions`, level 4 is `unsupported`. */
  readonly selfie?: SelfieOptions | undefined;
  /** Level 4 with a vendor's sessions. */
  readonly livenessSessions?: LivenessSessionOptions | undefined;
  readonly limits?: LimitOptions | undefined;
}

// Strict throughout: a misspelt option would silently leave a default in force.
const schema = z.strictObject({
  ...httpOptions,
  ...requestOptions,
  ...passwordOptions,
  ...tapOptions,
  ...deviceOptions,
  ...receiptOptions,
  ...lockOptions,
  ...enrolmentOptions,
  ...selfieOptions,
  ...sessionOptions,
  ...deliveryOptions,
  limits: z.strictObject({ ...httpLimits, ...requestLimits, ...proofLimits }).prefault({}),
});

/** The options, checked and with their defaults. */
export type Settings = z.output<typeof schema>;

export function readSettings(options: VerifierOptions): Settings {
  const { data, error } = schema.safeParse(options);
  if (error) throw new VerifierError('invalid-options', describeIssues(error, ['options']));
  return data;
}
