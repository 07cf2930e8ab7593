import { createHash } from 'node:crypto';
import { escapeControls } from '../engine.js';
import { isLevel3Signature, type ProofType } from '../requests/status-record.js';
import { findPressedButton } from './check-evidence.js';
import type { ReceiptCheck, ReceiptStep, VerifyReceiptOptions } from './types.js';

type ValidReceipt = Extract<ReceiptCheck, { ok: true }>;

const proofDescriptions: Readonly<Record<ProofType, string>> = {
  none: 'a tap, with no further proof',
  password: 'their password',
  custom: "the app's own check",
  webauthn: 'a passkey, after face, fingerprint or screen lock',
  'device-key': 'a key that the app says is guarded by face, fingerprint or screen lock',
  'software-key': 'a key that nothing guards',
  unverified: "the app's bare word that device authentication passed",
  selfie: 'a selfie that the server checked',
};

const quote = (text: string) => escapeControls(JSON.stringify(text));

/** Writes the name beside the first line only. */
const labelLines = (name: string, ...lines: string[]) =>
  lines.map((line, index) => `${(index === 0 ? name : '').padEnd(9)}${line}`);

function describeSigner({ isDeviceSigned, answer, evidence, no_evidence = '' }: ValidReceipt): string[] {
  if (!evidence) return [no_evidence];
  if (isDeviceSigned && evidence.device) {
    const { kind, credential_id, enrolled_at, public_key } = evidence.device;
    return [
      `by a ${kind} credential, ${quote(credential_id)}, enrolled ${enrolled_at}`,
      `key SHA-256 ${createHash('sha256').update(Buffer.from(public_key, 'base64')).digest('hex')}`,
    ];
  }
  return [
    isLevel3Signature(answer.proof_type) ? 'No device signature was kept for this proof.' : 'by no device',
    ...(evidence.device ? ["A signer's signature is here, but it cannot stand in for level 3's own."] : []),
    ...(evidence.frames
      ? ['A key signed frames, but nothing ties that key to the device that answered.']
      : []),
  ];
}

function describeStep({ name, proof_type, passed_at, device, frames }: ReceiptStep): string {
  const how = proof_type === 'custom' ? 'a code that the server checked' : proofDescriptions[proof_type];
  const signature = device ?? frames;
  const signed = signature ? `; the signature of ${quote(signature.credential_id)} holds` : '';
  return `${passed_at}  ${quote(name)}: ${how}${signed}`;
}

function describeRefusedTries({ evidence }: ValidReceipt): string[] {
  if (!evidence) return [];
  const { refused_tries, refused_count } = evidence;
  return [
    `${refused_count} ${refused_count === 1 ? 'try' : 'tries'} before it`,
    ...refused_tries.map(
      ({ at, authlevel, reason, detail }) =>
        `${at}  level ${authlevel}  ${reason}${detail ? ` (${detail})` : ''}`,
    ),
  ];
}

/** Describes the fields that no device signs. */
function describeOperatorFields(receipt: ValidReceipt): string[] {
  const { request, answer, iat, keyId } = receipt;
  const who = `${quote(request.user_id)}, asked by ${quote(request.enterprise_id)}`;
  const period = `asked ${request.created_at}, open until ${request.expires_at}`;
  const number = answer.number_matched ? ', and the matching number' : '';
  const how = answer.method ? `the method ${quote(answer.method)}` : proofDescriptions[answer.proof_type];
  return [
    ...labelLines('Who', `${who}, msg_id ${quote(request.msg_id)}`),
    ...labelLines('When', `${answer.answered_at} (${period})`),
    ...labelLines('How', `level ${answer.authlevel}: ${how}${number}`),
    ...labelLines('Steps', ...(receipt.evidence?.steps ?? []).map(describeStep)),
    ...labelLines('Signed', ...describeSigner(receipt)),
    ...labelLines('Refused', ...describeRefusedTries(receipt)),
    ...labelLines('Issued', `${new Date(iat * 1000).toISOString()}, with the verifier's key ${quote(keyId)}`),
  ];
}

/** Describes the fields that a device's statement holds. */
function describeStatement(receipt: ValidReceipt): string[] {
  const { request, answer } = receipt;
  const label = findPressedButton(receipt)?.label ?? '';
  const texts = request.msg.flatMap(({ lng, subject, message, label: captions }) => [
    `in ${quote(lng)}: ${quote(subject)}`,
    `  ${quote(message)}`,
    `  pressed ${quote((Object.hasOwn(captions, label) && captions[label]) || label)}`,
  ]);
  const buttons = request.actions.map(({ action }) => quote(action)).join(', ');
  return [
    ...labelLines('Request', quote(request.notification_uuid)),
    ...labelLines('What', ...texts),
    ...labelLines('Answer', `${quote(answer.action)} at level ${answer.authlevel}, of ${buttons}`),
  ];
}

function describeSite({ passkey }: ValidReceipt, expected: VerifyReceiptOptions): string[] {
  if (!passkey) return [];
  const { rpId, rpIdHash, origin, isFramed, topOrigin } = passkey;
  const mark = (wasChecked: unknown) => (wasChecked ? '(as expected)' : '(not checked)');
  const top = topOrigin === undefined ? 'an unnamed site' : quote(topOrigin);
  return [
    `rpId ${rpId ? quote(rpId) : `with SHA-256 ${rpIdHash}`} ${mark(expected.rpId)}`,
    `origin ${quote(origin)} ${mark(expected.origins)}`,
    ...(isFramed ? [`in a frame of ${top} ${mark(expected.topOrigins)}`] : []),
  ];
}

const describeSigned = (receipt: ValidReceipt, expected: VerifyReceiptOptions) => [
  "Valid: the verifier's signature holds, and so does the device's.",
  '',
  "The operator's word, which no device signed:",
  ...describeOperatorFields(receipt),
  '',
  'Signed by the device:',
  ...describeStatement(receipt),
  ...labelLines('Site', ...describeSite(receipt, expected)),
  ...(receipt.areFramesSigned
    ? labelLines('Frames', 'a digest of selfie frames that it sent for this answer')
    : []),
  '',
  'This does not prove:',
  '- who held the device, or that they read and understood the text, or that the app showed it faithfully;',
  "- that this key is the person's: compare it with a record of the enrolment that the operator cannot change;",
  "- anything under the operator's word, such as that a password, number or face was checked.",
];

const describeUnsigned = (receipt: ValidReceipt) => [
  "Valid as the operator's word only: the verifier's signature holds, and no device's signature backs the answer.",
  '',
  "The operator's word:",
  ...describeOperatorFields(receipt),
  ...describeStatement(receipt),
  '',
  'This does not prove:',
  "- anything beyond the operator's word. The operator could have written any text.",
];

/**
 * Describes a verified receipt in words. `expected` holds the options that it was verified with. Every text from the
 * receipt is quoted and escaped, so that it cannot control a terminal.
 */
export function describeReceipt(receipt: ValidReceipt, expected: VerifyReceiptOptions = {}): string {
  const lines = receipt.isDeviceSigned ? describeSigned(receipt, expected) : describeUnsigned(receipt);
  const isSiteNamed = Boolean(expected.rpId ?? expected.origins ?? expected.topOrigins);
  if (isSiteNamed && !receipt.passkey) lines.push('', 'No passkey signed, so no site was checked.');
  return lines.join('\n');
}
