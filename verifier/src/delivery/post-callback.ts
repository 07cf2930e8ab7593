import { Webhook } from 'standardwebhooks';
import type { Settings } from '../options.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { objectionTo } from './destination.js';
import { areWebhookSecrets } from './options.js';
import type { Claim } from './outbox.js';
import { retryAfterOf } from './retry-times.js';

export type Callbacks = NonNullable<Settings['callbacks']>;

interface Failure {
  readonly error: string;
  /** The wait that the receiver asked for. */
  readonly retryAfterMs?: number;
}

/** One try. Resolves what went wrong, if anything. */
export const postCallback = (context: Context, claim: Claim, callbacks: Callbacks) =>
  post(context, claim, callbacks).catch((thrown): Failure => ({ error: causeOf(thrown) }));

async function post(
  context: Context,
  { id, url, enterpriseId, body }: Claim,
  { secret, timeoutMs }: Callbacks,
): Promise<Failure | undefined> {
  // The list may have shrunk since the request was taken.
  const objection = objectionTo(url, enterpriseId, context.settings);
  if (objection) return { error: objection };

  const signal = AbortSignal.timeout(timeoutMs);
  const secrets =
    typeof secret === 'function'
      ? await callHook(context, 'callbacks.secret', () => secret(enterpriseId))
      : secret;
  if (!areWebhookSecrets(secrets))
    return { error: 'callbacks.secret gave no "whsec_" secret of 24 bytes or more' };
  const sentAt = new Date();
  const signatures = [secrets].flat().map((key) => new Webhook(key).sign(id, sentAt, body));
  const response = await fetch(url, {
    method: 'POST',
    redirect: 'manual',
    signal,
    body,
    headers: {
      'content-type': 'application/json',
      // A notification ends once, so its id is the same on every try and on no other message.
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(sentAt.getTime() / 1000)),
      'webhook-signature': signatures.join(' '),
    },
  });
  await response.body?.cancel().catch(() => {});
  if (response.ok) return undefined;
  return { error: `HTTP ${response.status}`, retryAfterMs: retryAfterOf(response.headers) };
}

/** A code rather than the message, which may quote a URL with a token in it. */
function causeOf(error: unknown): string {
  const { cause, code, name } = Object(error);
  return [cause?.code, code, name].find((part) => typeof part === 'string') ?? 'Error';
}
