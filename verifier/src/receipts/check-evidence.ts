import { isDeepStrictEqual } from 'node:util';
import { isMethodName } from '../engine.js';
import { isLevel3Signature, type ProofType } from '../requests/status-record.js';
import { checkDeviceSignature } from './device-signature.js';
import { Failure } from './failure.js';
import type { Receipt, ReceiptSignature, ReceiptStep } from './types.js';

const proofTypesByLevel: readonly (readonly ProofType[])[] = [
  ['none'],
  ['password'],
  ['none', 'custom'],
  ['webauthn', 'device-key', 'software-key', 'unverified'],
  ['selfie'],
];

const levelsByStep = new Map(Object.entries({ password: 1, device: 3, selfie: 4 }));

/** Hints and movements are signed with their frames too, but only these two steps complete a selfie. */
const finalFramesNonce = /^selfie-(proof|finish):[\w-]+:[\da-f]{64}$/;

const credentialFields = ['credential_id', 'kind', 'public_key', 'enrolled_at'] as const;

export const isSameCredential = (a: ReceiptSignature, b: ReceiptSignature): boolean =>
  credentialFields.every((field) => a[field] === b[field]);

export const findPressedButton = ({ request, answer }: Receipt) =>
  request.actions.find(({ action, authlevel }) => action === answer.action && authlevel === answer.authlevel);

function assertConsistent(isConsistent: unknown, message: string): void {
  if (!isConsistent) throw new Failure('inconsistent', message);
}

const otherStepMessage = 'The device signed another step, not this answer.';
const otherFramesMessage = 'The signature over the frames is not of the step that completes a selfie.';

/** The signature of a method's `device` step. */
export const findStepSignature = ({ evidence }: Receipt) =>
  evidence?.steps?.find(({ device }) => device)?.device;

/** A step must have the evidence that its level would have. */
function checkStep(receipt: Receipt, { name, proof_type, device, frames }: ReceiptStep): void {
  const fitting = isMethodName(name) ? ['custom'] : proofTypesByLevel[levelsByStep.get(name) ?? -1];
  assertConsistent(fitting?.includes(proof_type), 'The proof of a step does not fit that step.');
  assertConsistent(
    device?.kind === (isLevel3Signature(proof_type) ? proof_type : undefined),
    'A step does not have the signature that its proof rests on.',
  );
  if (device) assertConsistent(!checkDeviceSignature(receipt, device).includes(':'), otherStepMessage);
  if (frames) {
    const nonce = checkDeviceSignature(receipt, frames);
    assertConsistent(name === 'selfie' && finalFramesNonce.test(nonce), otherFramesMessage);
  }
}

function checkMethod(receipt: Receipt): void {
  const { method, authlevel, proof_type } = receipt.answer;
  const steps = receipt.evidence?.steps;
  if (method === undefined && !steps) return;
  assertConsistent(
    isMethodName(method) && steps && authlevel === 2 && proof_type === 'custom',
    'The method, its steps and the level do not fit together.',
  );
  const names = new Set(steps?.map(({ name }) => name));
  assertConsistent(names.size === steps?.length, 'A step is listed more than once.');
  for (const step of steps ?? []) checkStep(receipt, step);
}

/** Returns whether the signature is the one that this kind of proof calls for. */
function checkAnswerSignature(receipt: Receipt, signature: ReceiptSignature, nonce: string): boolean {
  const [{ answer }, { kind }] = [receipt, signature];
  // A device also signs the steps of a tap that the person then abandons. Those approve nothing.
  const isByRequestSigner = nonce.startsWith('answer:') && kind !== 'webauthn';
  if (!isLevel3Signature(answer.proof_type)) {
    assertConsistent(
      isByRequestSigner || isDeepStrictEqual(signature, findStepSignature(receipt)),
      otherStepMessage,
    );
    return true;
  }
  // Some issued receipts hold the request signer's signature in place of the level 3 one. It does not prove level 3.
  if (isByRequestSigner && kind === 'software-key') return false;
  assertConsistent(kind === answer.proof_type, 'The signature that this proof rests on is missing.');
  assertConsistent(!nonce.includes(':'), otherStepMessage);
  return true;
}

/** Checks the device's signatures, and that the parts agree. Returns the signature that the answer rests on, if any. */
export function checkEvidence(receipt: Receipt): ReceiptSignature | undefined {
  const { answer, evidence, no_evidence } = receipt;
  const { device, frames } = evidence ?? {};
  const answerNonce = device ? checkDeviceSignature(receipt, device) : '';
  const framesNonce = frames ? checkDeviceSignature(receipt, frames) : '';

  assertConsistent(findPressedButton(receipt), 'The answer is none of the buttons.');
  assertConsistent(
    proofTypesByLevel[answer.authlevel]?.includes(answer.proof_type),
    'The proof does not fit the level.',
  );
  assertConsistent(
    (evidence === null) === (no_evidence !== undefined),
    'It is unclear whether there is evidence.',
  );
  assertConsistent(answer.is_ds_verified === Boolean(device), 'is_ds_verified disagrees with the evidence.');
  checkMethod(receipt);
  if (frames) {
    assertConsistent(answer.authlevel === 4 && finalFramesNonce.test(framesNonce), otherFramesMessage);
    assertConsistent(
      !device || isSameCredential(device, frames),
      'The frames were signed by another credential than the answer.',
    );
  }
  return device && checkAnswerSignature(receipt, device, answerNonce) ? device : undefined;
}
