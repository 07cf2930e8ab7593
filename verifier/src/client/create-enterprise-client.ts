import { applyJitter } from '../delivery/retry-times.js';
import type { StatusRecord } from '../requests/status-record.js';
import { connect, isUnavailable, pause } from './connection.js';
import { EnterpriseError } from './error.js';
import { createRequester } from './request.js';
import type { CallOptions, EnterpriseClient, EnterpriseClientOptions } from './types.js';

const waitMs = 25_000;
/** The pace against a verifier that does not hold its reply. */
const pollMs = 500;
const outagePauseMs = 2000;

/** An id is one part of a path, so it may hold nothing that a URL would resolve. */
function checked(id: string): string {
  if (typeof id === 'string' && /^[\w-]+$/.test(id.trim())) return id.trim();
  throw new EnterpriseError('invalid-argument', "id: expected a reply's notification_uuid.");
}

/** A bank's way to ask a person, and to hear the answer. Throws an `EnterpriseError` for bad options. */
export function createEnterpriseClient(options: EnterpriseClientOptions): EnterpriseClient {
  const connection = connect(options);
  const { send, retrying } = connection;

  async function read(id: string, { signal }: CallOptions = {}, waitMs = 0): Promise<StatusRecord> {
    const path = `/getRVNStatus.htm/${checked(id)}${waitMs ? `?waitMs=${waitMs}` : ''}`;
    return retrying(signal, () => send({ path, waitMs, expects: 'status', signal }));
  }

  async function waitFor(id: string, { signal }: CallOptions = {}): Promise<StatusRecord> {
    let record = await read(id, { signal });
    while (record.status === 'ACTIVE') {
      const askedAt = performance.now();
      try {
        record = await read(id, { signal }, waitMs);
      } catch (error) {
        if (!isUnavailable(error) || !(Date.now() < Date.parse(record.expiry_timestamp))) throw error;
        await pause(Math.max(applyJitter(outagePauseMs), error.retryAfterMs ?? 0), signal);
      }
      const earlyMs = askedAt + pollMs - performance.now();
      if (record.status === 'ACTIVE' && earlyMs > 0) await pause(earlyMs, signal);
    }
    return record;
  }

  async function cancel(id: string, { signal }: CallOptions = {}): Promise<StatusRecord> {
    const body = JSON.stringify({ notification_uuid: checked(id) });
    return retrying(signal, (mayBeDone) =>
      send<StatusRecord>({ path: '/cancelRVN.htm', body, expects: 'status', signal }).catch(async (error) => {
        // "Already ended" may be the work of the try whose reply was lost.
        const record = mayBeDone && error?.errorCode === 3620 && (await read(id, { signal }));
        if (record && record.status === 'CANCELLED' && !record.cancel_reason) return record;
        throw error;
      }),
    );
  }

  return {
    request: createRequester(connection, cancel),
    status: (id, callOptions) => read(id, callOptions),
    waitFor,
    cancel,
    receipt: async (id, { signal } = {}) =>
      retrying(signal, () => send({ path: `/receipts/${checked(id)}`, expects: 'receipt', signal })),
  };
}
