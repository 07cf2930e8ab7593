import { randomUUID } from 'node:crypto';
import type { Connection } from './connection.js';
import { EnterpriseError } from './error.js';
import type { EnterpriseClient, RequestBody, RequestReply } from './types.js';

/** The verifier reads names in any letter case and with any separators, and "true" as true. */
const valuesAt = (holder: unknown, name: string): unknown[] =>
  Object.entries(Object(holder)).flatMap(([key, value]) =>
    key.toLowerCase().replace(/[^a-z]/g, '') === name ? [value].flat() : [],
  );

const asksForNumber = (body: RequestBody) =>
  valuesAt(body, 'actions')
    .flatMap((action) => valuesAt(action, 'matchnumber'))
    .some((value) => value && !/^\s*false\s*$/i.test(String(value)));

function textOf(body: RequestBody): string {
  try {
    return JSON.stringify(body) ?? 'null';
  } catch (cause) {
    throw new EnterpriseError('invalid-argument', 'body: expected data that JSON can hold.', { cause });
  }
}

/** Makes `request`. The early 0.1.0 verifier ignores a key and a number, so it asks before it relies on either. */
export function createRequester(
  { send, retrying }: Connection,
  cancel: EnterpriseClient['cancel'],
): EnterpriseClient['request'] {
  async function assertHonours(capability: string, outcome: string, signal: AbortSignal | undefined) {
    const exchange = { path: '/capabilities', expects: 'capabilities', signal };
    const { capabilities } = await send<{ capabilities: readonly string[] }>(exchange).catch((error) => {
      if (error?.errorCode !== 2600) throw error;
      return { capabilities: [] as readonly string[] };
    });
    if (!capabilities.includes(capability))
      throw new EnterpriseError('unsupported', `This verifier ignores ${capability}; upgrade it. ${outcome}`);
  }

  return async (body, { idempotencyKey: ownKey, signal } = {}) => {
    const idempotencyKey = ownKey ?? randomUUID();
    if (typeof idempotencyKey !== 'string' || !/^[!-~]([ -~]*[!-~])?$/.test(idempotencyKey)) {
      const expected = 'printable ASCII, with no space at either end';
      throw new EnterpriseError('invalid-argument', `idempotencyKey: expected ${expected}.`);
    }
    const [text, needsNumber] = [textOf(body), asksForNumber(body)];
    const unsent = 'Nothing was sent.';
    const reply = await retrying(signal, async (mayBeDone) => {
      if (needsNumber) await assertHonours('match-number', unsent, signal);
      else if (ownKey !== undefined) await assertHonours('idempotency-key', unsent, signal);
      else if (mayBeDone) {
        const outcome = 'A try got no verdict and was not repeated: the person may have been asked.';
        await assertHonours('idempotency-key', outcome, signal);
      }
      const exchange = { path: '/generateRVN.htm', body: text, idempotencyKey, signal };
      return send<RequestReply>({ ...exchange, expects: 'notification_uuid' });
    }).catch((error) => {
      const isOurs = error instanceof EnterpriseError && error.code !== 'unsupported';
      throw isOurs ? Object.assign(error, { idempotencyKey }) : error;
    });
    if (!needsNumber || reply.match_number !== undefined) return reply;

    // During an upgrade, an old instance can take the request after a new one has answered the question.
    const id = reply.notification_uuid;
    const fate = await cancel(id).then(
      () => 'was cancelled',
      () => 'could not be cancelled: do not act on its answer',
    );
    throw new EnterpriseError(
      'unsupported',
      `The verifier made no number; upgrade it. Request ${id} ${fate}.`,
    );
  };
}
