import type { Caller, Context } from '../runtime/context.js';
import { callHook, idFrom } from '../runtime/hooks.js';
import { Problem, Refusal, RvnError } from '../runtime/refusals.js';
import { keyOf } from '../storage/key.js';
import { deviceErrorReply, enterpriseErrorReply } from './replies.js';

/** What differs between the two kinds of caller. */
export const sides = {
  enterprise: {
    hook: 'authenticateEnterprise',
    rate: 'enterpriseRequestsPerMinute',
    idField: 'enterpriseId',
    success: {},
    errorReply: enterpriseErrorReply,
    // `controls` may be thousands of empty objects, which take many times their text once they are parsed.
    memoryPerByte: 16,
  },
  device: {
    hook: 'authenticateUser',
    rate: 'userRequestsPerMinute',
    idField: 'userId',
    success: { ok: true },
    errorReply: deviceErrorReply,
    memoryPerByte: 1,
  },
} as const;

export type Side = (typeof sides)[keyof typeof sides];

export async function authenticate(context: Context, { hook }: Side, request: Request): Promise<Caller> {
  const identify = context.settings[hook];
  const id = idFrom(context, hook, await callHook(context, hook, () => identify(request)));
  if (id === undefined) throw new Problem('unauthenticated', 'The credentials are missing or wrong.');
  return { id, key: keyOf(id), request };
}

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Logs a "no". Of the caller's own text, only a well-formed notification id gets into the log. */
export function logRefusal(
  { log }: Context,
  { hook, idField }: Side,
  { route, id, caller }: { route: string; id: string; caller: Caller | undefined },
  error: unknown,
): void {
  const about = {
    route,
    ...(caller && { [idField]: caller.id }),
    ...(uuid.test(id) && !route.includes('/credentials/') && { notificationId: id.toLowerCase() }),
  };
  if (error instanceof Refusal) {
    log({ level: 'info', event: 'refused', ...about, reason: error.reason, detail: error.fields.detail });
  } else if (error instanceof RvnError) {
    log({ level: 'info', event: 'refused', ...about, errorCode: error.errorCode });
  } else if (error instanceof Problem) {
    const { code } = error;
    if (code === 'unauthenticated') log({ level: 'warn', event: code, ...about, hook });
    if (code === 'rate-limited') log({ level: 'warn', event: code, ...about, error: error.message });
    if (code === 'invalid-request' || code === 'too-large')
      log({ level: 'info', event: 'refused', ...about, reason: code });
  }
}
