import { CompactSign } from 'jose';
import { toDer } from '../credentials/keys.js';
import { isLevel3Signature } from '../requests/status-record.js';
import type { Answer, StoredNotification } from '../requests/stored-notification.js';
import { notificationsTable } from '../requests/table.js';
import type { Store } from '../storage/store.js';
import type { Evidence, KeptSignature, KeptStep } from '../taps/evidence.js';
import { readRefusedTries, withTries } from '../taps/refused-tries.js';
import { isSameCredential } from './check-evidence.js';
import { noEvidence, receiptFormat, receiptType } from './format.js';
import type { ReceiptSettings } from './options.js';
import type { Receipt, ReceiptSignature, ReceiptStep } from './types.js';

const formatTime = (epoch: number) => new Date(epoch).toISOString();

function toReceiptSignature({ value, webauthn, ...kept }: KeptSignature): ReceiptSignature {
  return {
    credential_id: kept.credentialId,
    kind: kept.kind,
    public_key: kept.publicKey,
    enrolled_at: formatTime(kept.enrolledAt),
    statement: kept.statement,
    signature: webauthn ? value : toDer(Buffer.from(value, 'base64')).toString('base64'),
    authenticator_data: webauthn?.authenticatorData,
    client_data_json: webauthn?.clientDataJSON,
  };
}

const toReceiptStep = ({ step, proofType, passedAt, device, frames }: KeptStep): ReceiptStep => ({
  name: step,
  proof_type: proofType,
  passed_at: formatTime(passedAt),
  device: device && toReceiptSignature(device),
  frames: frames && toReceiptSignature(frames),
});

/** Leaves out a signature that would pose as one that it is not. */
function selectSignatures(kept: Evidence, { proofType }: Answer) {
  // A proof from schema 1 held no signature, so what was kept with its answer can only be the signer's.
  const isStandIn = isLevel3Signature(proofType) && kept.answer?.nonce.includes(':');
  const device = kept.answer && !isStandIn ? toReceiptSignature(kept.answer) : null;
  const frames = kept.frames && toReceiptSignature(kept.frames);
  return { device, frames: device && frames && !isSameCredential(device, frames) ? undefined : frames };
}

async function readEvidence(store: Store, id: string, answer: Answer): Promise<Receipt['evidence']> {
  const row = await withTries(store)
    .selectFrom(notificationsTable)
    .select(['evidence', 'refused_tries', 'refused_count'])
    .where('id', '=', id)
    .executeTakeFirstOrThrow();
  if (row.evidence === null) return null;
  const kept: Evidence = JSON.parse(row.evidence);
  return {
    ...selectSignatures(kept, answer),
    steps: kept.steps?.map(toReceiptStep),
    // The fields are copied one by one, because released checkers refuse a receipt with a key that they do not know.
    refused_tries: readRefusedTries(row.refused_tries).map(({ at, authlevel, reason, detail }) => ({
      at: formatTime(at),
      authlevel,
      reason,
      detail,
    })),
    refused_count: row.refused_count,
  };
}

/** It leaves out the push's text and `controls`: no device signs those, and a reader might think that one had. */
export async function issueReceipt(
  store: Store,
  { signingKeys: [{ key, jwk }] }: ReceiptSettings,
  { id, request, created_at, updated_at, expires_at }: StoredNotification,
  answer: Answer,
): Promise<string> {
  const evidence = await readEvidence(store, id, answer);
  const chosen = request.actions.find(({ action }) => action === answer.action);
  const payload: Receipt = {
    format: receiptFormat,
    iat: Math.floor(Date.now() / 1000),
    request: {
      notification_uuid: id,
      msg_id: request.msg_id,
      enterprise_id: request.enterprise_id,
      user_id: request.user_id,
      created_at: formatTime(created_at),
      expires_at: formatTime(expires_at),
      msg: request.msg,
      actions: request.actions.map(({ label, action, authlevel }) => ({ label, action, authlevel })),
    },
    answer: {
      action: answer.action,
      authlevel: answer.authlevel,
      method: answer.method,
      proof_type: answer.proofType,
      answered_at: formatTime(updated_at),
      is_ds_verified: Boolean(evidence?.device),
      // An answer without evidence was taken by a release that checks no number.
      number_matched: evidence !== null && chosen?.match_number === true,
    },
    evidence,
    no_evidence: evidence ? undefined : noEvidence,
  };
  return new CompactSign(Buffer.from(JSON.stringify(payload)))
    .setProtectedHeader({ alg: 'ES256', typ: receiptType, kid: jwk.kid })
    .sign(key);
}
