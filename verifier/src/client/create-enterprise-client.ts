import { applyJitter } from '../delivery/retry-times.js';
import type { StatusRecord } from '../requests/status-record.js';
import { connect, isUnavailable, sleep } from './connection.js';
import { invalidArgument } from './error.js';
import { createRequester } from './request.js';
import type { CallOptions, EnterpriseClient, EnterpriseClientOptions } from './types.js';

const longPollMs = 25_000;
/** This paces the polling of a verifier that does not hold its reply. */
const minPollIntervalMs = 500;
const outagePauseMs = 2000;

/** An id is one part of a path, so it may hold nothing that a URL would resolve. */
function parseId(id: string): string {
  if (typeof id === 'string' && /^[\w-]+$/.test(id.trim())) return id.trim();
  throw invalidArgument('id', "a reply's notification_uuid");
}

/**
 * Creates a bank's client, which asks a person and reads the answer. Throws an `EnterpriseError` for bad options.
 *
 * @example
 * ```ts
 * import { createEnterpriseClient } from 'stepup-verifier/client';
 *
 * declare const authorization: string;
 *
 * const bank = createEnterpriseClient({ url: 'https://bank.example/stepup', headers: { authorization } });
 * const { notification_uuid } = await bank.request({
 *   msg_id: 'pay-1',
 *   enterprise_id: 'example-bank',
 *   user_id: 'ann',
 *   expires_in: 180,
 *   notification_msg: { subject: 'Example Bank', message: 'A payment is waiting' },
 *   msg: [{ lng: 'English', subject: 'Payment', message: 'Send 840 EUR to Example Timber?' }],
 *   actions: [
 *     { label: 'Pay', action: 'PAY', authlevel: 1 },
 *     { label: 'Stop', action: 'STOP', authlevel: 0 },
 *   ],
 * });
 * const isApproved = (await bank.waitFor(notification_uuid)).action_response === 'PAY';
 * ```
 */
export function createEnterpriseClient(options: EnterpriseClientOptions): EnterpriseClient {
  const connection = connect(options);
  const { send, withRetries } = connection;

  async function readStatus(id: string, { signal }: CallOptions = {}, waitMs = 0): Promise<StatusRecord> {
    const path = `/getRVNStatus.htm/${parseId(id)}${waitMs ? `?waitMs=${waitMs}` : ''}`;
    return withRetries(signal, () => send({ path, waitMs, expectedField: 'status', signal }));
  }

  async function waitFor(id: string, { signal }: CallOptions = {}): Promise<StatusRecord> {
    let record = await readStatus(id, { signal });
    while (record.status === 'ACTIVE') {
      const askedAt = performance.now();
      try {
        record = await readStatus(id, { signal }, longPollMs);
      } catch (error) {
        if (!isUnavailable(error) || !(Date.now() < Date.parse(record.expiry_timestamp))) throw error;
        await sleep(Math.max(applyJitter(outagePauseMs), error.retryAfterMs ?? 0), signal);
      }
      const remainingMs = askedAt + minPollIntervalMs - performance.now();
      if (record.status === 'ACTIVE' && remainingMs > 0) await sleep(remainingMs, signal);
    }
    return record;
  }

  async function cancel(id: string, { signal }: CallOptions = {}): Promise<StatusRecord> {
    const body = JSON.stringify({ notification_uuid: parseId(id) });
    const request = { path: '/cancelRVN.htm', body, expectedField: 'status', signal };
    return withRetries(signal, (mayHaveSucceeded) =>
      send<StatusRecord>(request).catch(async (error) => {
        // Code 3620 means "already ended", which an earlier try may have caused before its reply was lost.
        const record = mayHaveSucceeded && error?.errorCode === 3620 && (await readStatus(id, { signal }));
        if (record && record.status === 'CANCELLED' && !record.cancel_reason) return record;
        throw error;
      }),
    );
  }

  return {
    request: createRequester(connection, cancel),
    status: (id, callOptions) => readStatus(id, callOptions),
    waitFor,
    cancel,
    receipt: async (id, { signal } = {}) =>
      withRetries(signal, () => send({ path: `/receipts/${parseId(id)}`, expectedField: 'receipt', signal })),
  };
}
