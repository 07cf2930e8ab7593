import * as z from 'zod';
import { describe } from '../engine.js';
import { type Route, reply } from '../http/route.js';
import { Lockout } from '../locks/lockout.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import { ticketKind } from '../storage/tickets.js';
import { type Proofs, proofReply } from '../taps/proofs.js';
import type { Tap } from '../taps/tap.js';
import type { MethodSettings } from './options.js';
import { forgetSends, reserveSend } from './send-limit.js';

interface CodeDependencies extends Runtime {
  readonly proofs: Proofs;
  readonly methods: MethodSettings;
}

const codeSent = ticketKind<object>('code-sent');

function requireCodeMethod(deps: CodeDependencies, method: string) {
  const settings = deps.methods.get(method);
  if (!settings || !('verify' in settings))
    throw new Refusal('refused', `The step ${describe(method)} takes no code.`, { detail: 'wrong-method' });
  const { attempts, lockMs } = settings;
  const refusal = { reason: 'attempts-exhausted', detail: 'code-locked' } as const;
  // The prefix keeps a method that is named `enrolment`, say, from sharing that counter.
  const rule = { method: `code:${method}`, attempts, lockMs, voidsProofs: true, ...refusal };
  return { settings, lockout: new Lockout(deps, rule) };
}

const toCodeCall = ({ caller, notification, action }: Tap, method: string) => ({
  userId: caller.id,
  request: caller.request,
  method,
  notificationId: notification.id,
  action: { ...action },
});

async function sendCode(deps: CodeDependencies, tap: Tap, method: string) {
  const { settings, lockout } = requireCodeMethod(deps, method);
  const { failures } = await lockout.assertUnlocked(tap);
  const attemptsLeft = Math.max(1, settings.attempts - failures);
  const { send } = settings;
  if (!send) return { sent: false, attemptsLeft };

  const { isAllowed, waitMs } = await reserveSend(tap, method, settings);
  const binding = { ...tap.binding, method };
  const sent = { sent: true, attemptsLeft, resendAfterMs: waitMs };
  if (!isAllowed) {
    // A person who left the question and tapped again can still type the code that is on its way.
    if (await tap.store.tickets.readLatest(codeSent, binding)) return sent;
    const message = `Another code can be sent in ${Math.ceil(waitMs / 1000)} s.`;
    throw new Refusal('refused', message, { detail: 'rate-limited', retryAfterMs: waitMs });
  }
  await deps.hooks.call(`methods.${method}.send`, (signal) => send({ ...toCodeCall(tap, method), signal }));
  await tap.store.tickets.issue(codeSent, binding, {}, Date.now() + waitMs);
  deps.log({
    level: 'info',
    event: 'code-sent',
    notificationId: tap.notification.id,
    userId: tap.caller.id,
    method,
  });
  return sent;
}

async function proveCode(deps: CodeDependencies, tap: Tap, method: string, code: string) {
  const { settings, lockout } = requireCodeMethod(deps, method);
  const verdict = await lockout.judge(
    tap,
    `methods.${method}.verify`,
    (signal) => settings.verify({ ...toCodeCall(tap, method), code, signal }),
    (late) => late !== true && late !== 'unavailable',
  );

  if (verdict === true) {
    const proof = await lockout.pass(tap, (transaction) => deps.proofs.issue(transaction, tap, 'custom'));
    if (settings.send) await forgetSends(tap, method);
    return proof;
  }
  if (verdict === 'unavailable') {
    await lockout.refund(tap);
    throw new Problem('unavailable', 'Codes cannot be checked at the moment.');
  }
  const count = await lockout.fail(tap);
  if (count.attemptsLeft > 0) throw new Refusal('wrong-password', 'The code is wrong.', count);
  throw new Refusal('attempts-exhausted', 'The code is wrong.', { ...count, detail: 'last-wrong-code' });
}

const methodField = z.string().min(1).max(40).describe("The button's method, or one of its steps.");

export const createCodeRoutes = (deps: CodeDependencies): Route[] => [
  deps.proofs.step('code-send', 2, {
    operationId: 'sendCode',
    summary: 'A method: send its one-time code',
    input: z.object({ method: methodField }),
    reply: reply('The person can be asked for the code.', {
      sent: z.boolean().describe('False where the method has nothing to send, as for a PIN.'),
      attemptsLeft: z.int(),
      resendAfterMs: z.int().optional().describe('Present where a code was sent.'),
    }),
    readStepName: ({ method }) => method,
    handle: (tap, { method }) => sendCode(deps, tap, method),
  }),
  deps.proofs.step('code-proof', 2, {
    operationId: 'proveCode',
    summary: 'A method: check its PIN or one-time code',
    input: z.object({ method: methodField, code: z.string().min(1).max(4096) }),
    reply: proofReply,
    readStepName: ({ method }) => method,
    handle: (tap, { method, code }) => proveCode(deps, tap, method, code),
  }),
];
