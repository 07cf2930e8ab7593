import * as z from 'zod';
import { describe, normalizeName } from '../engine.js';
import { waitMsField } from '../http/fields.js';
import { type Route, type RouteCall, reply, route } from '../http/route.js';
import { parseQuery } from '../http/url.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import type { EventDependencies } from './events.js';
import { type GenerateDependencies, generateRequest } from './generate.js';
import { findForEnterprise, writeCancellation } from './lifecycle.js';
import { readDocument } from './read-document.js';
import { normalizeId, toStatusRecord } from './wire.js';
import { generateRvnSchema, statusRecordSchema } from './wire-schemas.js';

interface EnterpriseDependencies extends GenerateDependencies {
  readonly waitForEnd: (id: string, waitMs: number, signal: AbortSignal) => Promise<unknown>;
}

async function readStatus({ waitForEnd }: EnterpriseDependencies, call: RouteCall) {
  const { request } = call.caller;
  const given = parseQuery(request).waitMs || '0';
  const waitMs = waitMsField.safeParse(given).data;
  if (waitMs === undefined)
    throw new Problem('invalid-request', `waitMs: found ${describe(given)}; expected a whole number.`);
  const id = normalizeId(call.id);
  const read = async () => toStatusRecord(await findForEnterprise(call, id));
  const record = await read();
  if (waitMs === 0 || record.status !== 'ACTIVE') return record;
  await waitForEnd(id, waitMs, request.signal);
  return read();
}

async function cancel({ log, events }: EventDependencies, call: RouteCall) {
  const document = await readDocument(call);
  // A long list or text has no names, and listing its items would cost far more than its size.
  const fields =
    typeof document === 'object' && !Array.isArray(document) ? Object.entries(document ?? {}) : [];
  const ids = new Set(
    fields.filter(([key]) => normalizeName(key) === 'notificationuuid').map(([, value]) => value),
  );
  const [given] = ids;
  if (ids.size > 1 || typeof given !== 'string' || given.trim() === '') {
    const found = ids.size > 1 ? 'two values' : describe(given);
    throw new RvnError(3502, `notification_uuid: found ${found}; expected the id of a notification.`);
  }
  const [id, now] = [normalizeId(given), Date.now()];
  const cancelled = await writeCancellation(call, id, now);
  if (cancelled) {
    log({ level: 'info', event: 'cancelled', notificationId: id, enterpriseId: call.caller.id });
    await events.ended.emit({ id, user: cancelled.user_key });
    return toStatusRecord(cancelled);
  }
  const { status } = await findForEnterprise(call, id, now);
  throw status === 'EXPIRED'
    ? new RvnError(3565, 'The notification has expired.')
    : new RvnError(3620, `The notification is already ${status}.`);
}

/** The early 0.1.0 silently ignores these features, so a client can ask before it relies on one. */
const capabilities = ['idempotency-key', 'match-number'];

const idempotencyKey = z
  .string()
  .min(1)
  .optional()
  .describe(
    'The same key and body give the same reply, for as long as the request is stored; another body is error 3502. Each enterprise has its own keys.',
  );

const matchNumber = z
  .string()
  .regex(/^\d{2,8}$/)
  .optional()
  .describe('Present where an action has match_number. Show it to the person; no other reply holds it.');

const endedCallback = {
  url: '{$request.body#/callback_url}',
  summary: 'The notification ended, and not by cancelRVN',
  description: 'Sent at least once, and signed as Standard Webhooks says.',
  headers: z.object({
    'webhook-id': z.string().describe("The notification's id, the same on every try."),
    'webhook-timestamp': z.string().describe('Epoch seconds of this try.'),
    'webhook-signature': z
      .string()
      .describe('For each secret: v1, and base64 of an HMAC-SHA256. Separated by spaces.'),
  }),
  input: statusRecordSchema,
  responses: {
    '2XX': 'Delivered.',
    default: 'Tried again later, and no sooner than Retry-After. A redirect is not followed.',
  },
};

export const createEnterpriseRoutes = (deps: EnterpriseDependencies): Route[] => [
  route('enterprise', 'POST', '/generateRVN.htm', {
    operationId: 'generateRVN',
    summary: 'Ask a user',
    headers: z.object({ 'Idempotency-Key': idempotencyKey }),
    input: generateRvnSchema,
    reply: reply('Stored.', {
      response_code: z.literal(0),
      notification_uuid: z.string(),
      match_number: matchNumber,
    }),
    callbacks: { ended: endedCallback },
    handle: (call) => generateRequest(deps, call),
  }),
  route('enterprise', 'GET', '/getRVNStatus.htm/:id', {
    operationId: 'getRVNStatus',
    summary: 'Read a status',
    input: z.object({ waitMs: waitMsField }),
    reply: { description: 'The status.', schema: statusRecordSchema },
    handle: (call) => readStatus(deps, call),
  }),
  route('enterprise', 'POST', '/cancelRVN.htm', {
    operationId: 'cancelRVN',
    summary: 'Withdraw a pending notification',
    input: z.object({ notification_uuid: z.string() }),
    reply: { description: 'Cancelled.', schema: statusRecordSchema },
    handle: (call) => cancel(deps, call),
  }),
  route('enterprise', 'GET', '/capabilities', {
    operationId: 'getCapabilities',
    summary: 'Ask what this server honours',
    reply: reply('The early 0.1.0 gives 404, and honours none of them.', {
      response_code: z.literal(0),
      capabilities: z.array(z.string()),
    }),
    handle: async () => ({ response_code: 0, capabilities }) as const,
  }),
];
