import { scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import type { User } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';

const slowHash = promisify<string, string, number, Buffer>(scrypt);

/** The hash is slow, because an approval may be a short code or the person's password. */
export const hashApproval = async (approval: string, purpose: string, user: User) =>
  (await slowHash(JSON.stringify(approval), `${purpose}:${user.key}`, 32)).toString('base64url');

export const notApproved = (count?: object) =>
  new Refusal('refused', 'The host did not approve this enrolment.', { detail: 'not-approved', ...count });
