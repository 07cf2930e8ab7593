import * as z from 'zod';
import { epochMs } from '../http/fields.js';
import { components, type Route, reply, route } from '../http/route.js';
import type { Database } from '../storage/database.js';
import type { Key } from '../storage/key.js';
import type { Revocations } from './revocations.js';
import { listCredentials, type StoredCredential } from './table.js';
import type { EnrolledCredential } from './types.js';

export const credentialSchema = z.object({
  id: z.string(),
  kind: z.enum(['webauthn', 'device-key', 'software-key', 'face']),
  name: z.string(),
  createdAt: epochMs,
  lastUsedAt: epochMs.optional(),
  publicKey: z.string().optional().describe('Of a key: base64 SPKI.'),
  isSynced: z.boolean().optional().describe('Of a passkey: whether it is copied to other devices.'),
});
components.add(credentialSchema, { id: 'Credential' });

/** Leaves out all that only the verifier may see. */
export function summarize(credential: StoredCredential): EnrolledCredential {
  const { id, kind, name, createdAt, lastUsedAt, material, isSynced } = credential;
  return {
    id,
    kind,
    name,
    createdAt,
    ...(lastUsedAt !== undefined && { lastUsedAt }),
    ...((kind === 'device-key' || kind === 'software-key') && { publicKey: material }),
    ...(isSynced !== undefined && { isSynced }),
  };
}

export const listSummaries = async (database: Database, user: Key) =>
  (await listCredentials(database, user)).map(summarize);

const revokedReply = {
  name: 'Revoked',
  ...reply('It is gone, with its unused proofs.', {
    revoked: z.boolean().describe('Whether the user had it.'),
  }),
};

export const createCredentialRoutes = (revocations: Revocations): Route[] => [
  route('device', 'GET', '/device/credentials', {
    operationId: 'listCredentials',
    summary: 'List what the user has enrolled',
    reply: reply('Oldest first.', { credentials: z.array(credentialSchema) }),
    handle: async ({ store, caller }) => ({ credentials: await listSummaries(store, caller.key) }),
  }),
  route('device', 'DELETE', '/device/credentials/:id', {
    omitsIdFromLog: true,
    operationId: 'revokeCredential',
    summary: 'Revoke a credential',
    reply: revokedReply,
    handle: async ({ store, caller, id }) => ({ revoked: await revocations.revoke(store, caller, { id }) }),
  }),
  route('device', 'DELETE', '/device/face', {
    operationId: 'deleteFace',
    summary: 'Delete the face template',
    reply: revokedReply,
    handle: async ({ store, caller }) => ({
      revoked: await revocations.revoke(store, caller, { kind: 'face' }),
    }),
  }),
];
