import { createHash } from 'node:crypto';
import { printable } from '../engine.js';
import type { ProofType } from '../proofs/types.js';
import type { Receipt } from './types.js';

const methods: Readonly<Record<ProofType, string>> = {
  none: 'a tap, with no further proof',
  password: 'their password',
  custom: "the app's own check",
  webauthn: 'a passkey, after face, fingerprint or screen lock',
  'device-key': 'a key that the app says is guarded by face, fingerprint or screen lock',
  'software-key': 'a key that nothing guards',
  unverified: "the app's bare word that device authentication passed",
  selfie: 'a selfie that the server checked',
};

const quoted = (text: string) => printable(JSON.stringify(text));
const row = (name: string, text: string) => `${name.padEnd(9)}${text}`;

function signatureRows({ evidence, no_evidence = '' }: Receipt): string[] {
  if (!evidence) return [row('Signed', no_evidence)];
  const { device, frames, refused_tries, refused_count } = evidence;
  const key = device && createHash('sha256').update(Buffer.from(device.public_key, 'base64')).digest('hex');
  return [
    row('Signed', device ? `by a ${device.kind} credential, enrolled ${device.enrolled_at}` : 'by no device'),
    ...(key ? [row('', `key SHA-256 ${key}`)] : []),
    ...(frames ? [row('', 'The device also signed the frames that completed the selfie.')] : []),
    row('Refused', `${refused_count} ${refused_count === 1 ? 'try' : 'tries'} before it`),
    ...refused_tries.map(({ at, authlevel, reason, detail }) =>
      row('', `${at}  level ${authlevel}  ${reason}${detail ? ` (${detail})` : ''}`),
    ),
  ];
}

const limitsOf = ({ answer }: Receipt) =>
  answer.is_ds_verified
    ? [
        'who held the device, or that they read and understood the text, or that the app showed it faithfully;',
        "that this key is the person's: compare it with a record of the enrolment that the operator cannot change;",
        "the user, the times, the refused tries, or that a password, number or face was checked: those are the operator's word.",
      ]
    : [
        "anything beyond the operator's word. No device's signature is here, so the operator could have written any text.",
      ];

/** A verified receipt in words. Every text from it is quoted, and cannot steer a terminal. */
export function describeReceipt(receipt: Receipt): string {
  const { request, answer } = receipt;
  const { label = '' } = request.actions.find(({ action }) => action === answer.action) ?? {};
  return [
    answer.is_ds_verified
      ? "Valid: the verifier's signature holds, and the device signed every text and button below."
      : "Valid as the operator's word only: the verifier's signature holds, and there is no device's signature.",
    '',
    row('Who', `${quoted(request.user_id)}, asked by ${quoted(request.enterprise_id)}`),
    row('Request', `${quoted(request.notification_uuid)}, msg_id ${quoted(request.msg_id)}`),
    ...request.msg.flatMap(({ lng, subject, message, label: captions }, index) => [
      row(index === 0 ? 'What' : '', `in ${quoted(lng)}: ${quoted(subject)}`),
      row('', `  ${quoted(message)}`),
      row('', `  pressed ${quoted((Object.hasOwn(captions, label) && captions[label]) || label)}`),
    ]),
    row(
      'Answer',
      `${quoted(answer.action)}, of ${request.actions.map(({ action }) => quoted(action)).join(', ')}`,
    ),
    row('When', `${answer.answered_at} (asked ${request.created_at})`),
    row(
      'How',
      `level ${answer.authlevel}: ${methods[answer.proof_type]}${answer.number_matched ? ', and the matching number' : ''}`,
    ),
    ...signatureRows(receipt),
    '',
    'This does not prove:',
    ...limitsOf(receipt).map((limit) => `- ${limit}`),
  ].join('\n');
}
