import * as z from 'zod';
import { deviceOptions } from '../device/options.js';
import { escapeControls } from '../engine.js';
import { amount, describeIssues } from '../runtime/option-fields.js';
import { checkEvidence, findStepSignature, isSameCredential } from './check-evidence.js';
import { Failure } from './failure.js';
import { isRecord } from './format.js';
import { openReceipt } from './open-receipt.js';
import { checkPasskeySite } from './passkey.js';
import { defaultMaxBytes } from './size-limits.js';
import type { ReceiptCheck, VerifyReceiptOptions } from './types.js';

const signedFields = [
  'request.notification_uuid',
  'request.msg',
  'request.actions',
  'answer.action',
  'answer.authlevel',
];

const siteSchema = deviceOptions.webauthn.unwrap().pick({ rpId: true, origins: true, topOrigins: true });

// zod alone would read a Map or a promise as an object with no options, and so skip every check.
const optionsSchema = z
  .custom(isRecord, 'expected a plain object')
  .pipe(siteSchema.partial().extend({ maxBytes: amount.default(defaultMaxBytes) }));

function parseOptions(options: unknown) {
  const { data, error } = optionsSchema.safeParse(options);
  if (error)
    throw new Failure('invalid-keys', escapeControls(describeIssues(error, ['options'])), 'invalid-options');
  return data;
}

/**
 * Checks a receipt offline: the verifier's signature, the device's signature, and that every text and button is what
 * the device signed. `jwks` is the body of `/.well-known/jwks.json`. It never rejects.
 *
 * @example
 * ```ts
 * import { verifyReceipt } from 'stepup-verifier/client';
 *
 * declare const receipt: string;
 * declare const jwks: { keys: object[] };
 *
 * const checked = await verifyReceipt(receipt, jwks, { rpId: 'bank.example', origins: ['https://bank.example'] });
 * if (checked.ok && checked.isDeviceSigned) console.log(checked.answer.action);
 * ```
 */
export async function verifyReceipt(
  receipt: string,
  jwks: { readonly keys: readonly object[] },
  options: VerifyReceiptOptions = {},
): Promise<ReceiptCheck> {
  try {
    const { maxBytes, ...site } = parseOptions(options);
    const { payload, keyId } = openReceipt(receipt, jwks, maxBytes);
    const device = checkEvidence(payload);
    const passkey = [device, findStepSignature(payload)].find((signature) => signature?.kind === 'webauthn');
    const frames = payload.evidence?.frames ?? payload.evidence?.steps?.find((step) => step.frames)?.frames;
    return {
      ok: true,
      isDeviceSigned: device !== undefined,
      signedFields: device ? [...signedFields] : [],
      areFramesSigned: device !== undefined && frames !== undefined && isSameCredential(device, frames),
      ...(passkey && { passkey: checkPasskeySite(passkey, site) }),
      keyId,
      ...payload,
    };
  } catch (error) {
    const { reason, detail, message } =
      error instanceof Failure ? error : new Failure('malformed', 'The arguments could not be read.');
    return { ok: false, reason, ...(detail && { detail }), message };
  }
}
