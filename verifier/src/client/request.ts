import { randomUUID } from 'node:crypto';
import type { Connection } from './connection.js';
import { EnterpriseError, invalidArgument } from './error.js';
import type { EnterpriseClient, RequestBody, RequestReply } from './types.js';

/** The verifier reads names in any letter case and with any separators, and "true" as true. */
const readFieldValues = (holder: unknown, name: string): unknown[] =>
  Object.entries(holder ?? {}).flatMap(([key, value]) =>
    key.toLowerCase().replace(/[^a-z]/g, '') === name ? [value].flat() : [],
  );

const asksForNumber = (body: RequestBody) =>
  readFieldValues(body, 'actions')
    .flatMap((action) => readFieldValues(action, 'matchnumber'))
    .some((value) => value && !/^\s*false\s*$/i.test(String(value)));

/** A verifier that has no methods would drop a parsed action's `method`, and leave a button that asks for nothing. */
function toWireAction(action: RequestBody['actions'][number]) {
  if (!action?.method || Number(action.authlevel) !== 2) return action;
  const isNamed = action.authenticator && !/^\s*(none)?\s*$/i.test(action.authenticator);
  return isNamed ? action : { ...action, method: undefined, authenticator: action.method };
}

function serializeBody(body: RequestBody): string {
  try {
    const wire = Array.isArray(body?.actions) ? { ...body, actions: body.actions.map(toWireAction) } : body;
    return JSON.stringify(wire) ?? 'null';
  } catch (cause) {
    throw invalidArgument('body', 'data that JSON can hold', cause);
  }
}

/**
 * Builds the client's `request`. The first 0.1.0 verifier ignores idempotency keys and number matching, so `request`
 * reads the verifier's capabilities before it relies on either.
 */
export function createRequester(
  { send, withRetries }: Connection,
  cancel: EnterpriseClient['cancel'],
): EnterpriseClient['request'] {
  async function requireCapability(capability: string, outcome: string, signal: AbortSignal | undefined) {
    const request = { path: '/capabilities', expectedField: 'capabilities', signal };
    const { capabilities } = await send<{ capabilities: readonly string[] }>(request).catch((error) => {
      if (error?.errorCode !== 2600) throw error;
      return { capabilities: [] as readonly string[] };
    });
    if (!capabilities.includes(capability))
      throw new EnterpriseError('unsupported', `This verifier ignores ${capability}; upgrade it. ${outcome}`);
  }

  return async (body, { idempotencyKey: ownKey, signal } = {}) => {
    const idempotencyKey = ownKey ?? randomUUID();
    if (typeof idempotencyKey !== 'string' || !/^[!-~]([ -~]*[!-~])?$/.test(idempotencyKey))
      throw invalidArgument('idempotencyKey', 'printable ASCII, with no space at either end');
    const [text, needsNumber] = [serializeBody(body), asksForNumber(body)];
    const unsent = 'Nothing was sent.';
    const reply = await withRetries(signal, async (mayHaveSucceeded) => {
      if (needsNumber) await requireCapability('match-number', unsent, signal);
      else if (ownKey !== undefined) await requireCapability('idempotency-key', unsent, signal);
      else if (mayHaveSucceeded) {
        const outcome = 'A try got no verdict and was not repeated: the person may have been asked.';
        await requireCapability('idempotency-key', outcome, signal);
      }
      const request = { path: '/generateRVN.htm', body: text, idempotencyKey, signal };
      return send<RequestReply>({ ...request, expectedField: 'notification_uuid' });
    }).catch((error) => {
      const isSafeToRepeat = error instanceof EnterpriseError && error.code !== 'unsupported';
      throw isSafeToRepeat ? Object.assign(error, { idempotencyKey }) : error;
    });
    if (!needsNumber || reply.match_number !== undefined) return reply;

    // During an upgrade, an old instance can take the request after a new one has reported its capabilities.
    const id = reply.notification_uuid;
    const outcome = await cancel(id).then(
      () => 'was cancelled',
      () => 'could not be cancelled: do not act on its answer',
    );
    throw new EnterpriseError(
      'unsupported',
      `The verifier made no number; upgrade it. Request ${id} ${outcome}.`,
    );
  };
}
