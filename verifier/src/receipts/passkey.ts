import { createHash } from 'node:crypto';
import * as z from 'zod';
import { describe } from '../engine.js';
import { Failure } from './failure.js';
import type { ReceiptPasskey, ReceiptSignature, VerifyReceiptOptions } from './types.js';

const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest();

const clientDataSchema = z.object({
  type: z.literal('webauthn.get'),
  challenge: z.string(),
  origin: z.string(),
  crossOrigin: z.unknown().optional(),
  topOrigin: z.string().optional(),
});

const maxDomainLength = 253;

function parseAssertion({ authenticator_data = '', client_data_json = '' }: ReceiptSignature) {
  const authenticatorData = Buffer.from(authenticator_data, 'base64');
  const clientDataJson = Buffer.from(client_data_json, 'base64');
  const clientData = clientDataSchema.parse(JSON.parse(clientDataJson.toString()));
  return { authenticatorData, clientDataJson, clientData };
}

/**
 * Returns the bytes that a passkey signs in place of the statement (WebAuthn §7.2), or undefined if it signed for
 * another statement or did not verify the person. Throws if the assertion cannot be read.
 */
export function readAssertedBytes(signature: ReceiptSignature): Buffer | undefined {
  const { authenticatorData, clientDataJson, clientData } = parseAssertion(signature);
  const presentAndVerified = 0b101;
  const isForStatement = clientData.challenge === sha256(signature.statement).toString('base64url');
  const wasVerified = (authenticatorData.readUInt8(32) & presentAndVerified) === presentAndVerified;
  return isForStatement && wasVerified
    ? Buffer.concat([authenticatorData, sha256(clientDataJson)])
    : undefined;
}

/** A page's rpId is its host or a parent domain of it. */
function listPossibleRpIds(origin: string): string[] {
  const host = URL.canParse(origin) ? new URL(origin).hostname : '';
  const labels = host.slice(-maxDomainLength).split('.');
  return labels.map((_, index) => labels.slice(index).join('.'));
}

const wrongSite = (detail: string, found: string) =>
  new Failure('invalid-device-signature', `The passkey signed for another site: ${found}.`, detail);

/** Reads the site from an assertion whose signature holds, and compares it with what the caller named. */
export function checkPasskeySite(
  signature: ReceiptSignature,
  expected: VerifyReceiptOptions,
): ReceiptPasskey {
  const { authenticatorData, clientData } = parseAssertion(signature);
  const { origin, crossOrigin, topOrigin } = clientData;
  const rpIdHash = authenticatorData.toString('hex', 0, 32);
  const rpId = [expected.rpId, ...listPossibleRpIds(origin)].find(
    (candidate) => candidate && sha256(candidate).toString('hex') === rpIdHash,
  );
  const isFramed = Boolean(crossOrigin) || topOrigin !== undefined;

  if (expected.rpId !== undefined && rpId !== expected.rpId) {
    const found = rpId ? `${describe(rpId)}, ` : '';
    throw wrongSite('wrong-rp-id', `its rpId is ${found}not ${describe(expected.rpId)}`);
  }
  if (expected.origins && !expected.origins.includes(origin))
    throw wrongSite('wrong-origin', `its origin, ${describe(origin)}, is not among those given`);
  // The rule is the verifier's: once `origins` is given, only a site in `topOrigins` may frame the page.
  const isFrameAllowed = expected.topOrigins?.some((listed) => listed === topOrigin) ?? !expected.origins;
  if (isFramed && !isFrameAllowed) {
    const top = topOrigin === undefined ? 'an unnamed site' : describe(topOrigin);
    throw wrongSite('wrong-origin', `it was in a frame of ${top}, which is not among the top origins given`);
  }
  return { rpId, rpIdHash, origin, isFramed, topOrigin };
}
