import { Webhook } from 'standardwebhooks';
import { toRecord } from '../engine.js';
import type { Hooks } from '../runtime/hooks.js';
import { withTimeout } from '../runtime/waiting.js';
import { areWebhookSecrets, type CallbackSettings } from './options.js';
import { parseRetryAfter } from './retry-times.js';

export interface Callback {
  readonly id: string;
  readonly url: string;
  readonly enterpriseId: string;
  readonly body: string;
  /** The number of tries, this one included. */
  readonly tries: number;
}

interface Failure {
  readonly error: string;
  /** The wait that the receiver asked for. */
  readonly retryAfterMs?: number;
}

/** Says why a callback may not go to this URL, if it may not. The URL is parsed as `fetch` will parse it. */
export function checkCallbackUrl(callbacks: CallbackSettings | undefined, url: string, enterpriseId: string) {
  if (!callbacks) return "this server's operator has not turned callbacks on";
  if (!URL.canParse(url)) return 'it is no valid URL';
  const { origin, username, password } = new URL(url);
  if (username || password) return 'it holds a user name or password; check the signature instead';
  const { origins } = callbacks;
  const isListed =
    typeof origins === 'function' ? origins(origin, enterpriseId) === true : origins.includes(origin);
  return isListed ? undefined : `this server's operator has not listed the origin ${origin}`;
}

/** Makes one try, and resolves what went wrong, if anything. */
export const postCallback = (hooks: Hooks, settings: CallbackSettings, callback: Callback) =>
  post(hooks, settings, callback).catch((thrown): Failure => ({ error: readErrorCode(thrown) }));

async function post(
  hooks: Hooks,
  settings: CallbackSettings,
  callback: Callback,
): Promise<Failure | undefined> {
  const { id, url, enterpriseId, body } = callback;
  const { secret, timeoutMs, fetch: send = fetch } = settings;
  // The list of origins may have shrunk since the request was taken.
  const objection = checkCallbackUrl(settings, url, enterpriseId);
  if (objection) return { error: objection };

  const signal = AbortSignal.timeout(timeoutMs);
  const secrets =
    typeof secret === 'function' ? await hooks.call('callbacks.secret', () => secret(enterpriseId)) : secret;
  if (!areWebhookSecrets(secrets))
    return { error: 'callbacks.secret gave no "whsec_" secret of 24 bytes or more' };
  const sentAt = new Date();
  const signatures = [secrets].flat().map((key) => new Webhook(key).sign(id, sentAt, body));
  const sending = send(url, {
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
  // A host's own `fetch` may ignore the signal, or `redirect`.
  const response = await withTimeout(
    Promise.resolve(sending),
    timeoutMs,
    () => new DOMException('', 'TimeoutError'),
  );
  if (typeof response?.status !== 'number') return { error: 'callbacks.fetch gave no response' };
  const { status, redirected, headers, body: unread } = response as Response;
  if (unread instanceof ReadableStream) await unread.cancel().catch(() => {});
  if (redirected) return { error: 'callbacks.fetch followed a redirect' };
  if (status >= 200 && status < 300) return undefined;
  return { error: `HTTP ${status}`, retryAfterMs: parseRetryAfter(headers) };
}

/** The message is not logged, since it may quote a URL with a token in it. */
function readErrorCode(error: unknown): string {
  const { cause, code, name } = toRecord(error);
  return [toRecord(cause).code, code, name].find((part) => typeof part === 'string') ?? 'Error';
}
