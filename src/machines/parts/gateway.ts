import type { AnyActorRef } from 'xstate';
import type { AdapterCall, Adapters, Camera } from '../../adapters/types.js';
import type { Action } from '../../protocol/actions.js';
import { setCallingActor } from '../../protocol/calling-actor.js';
import { readErrorDetail, StepUpError } from '../../protocol/error.js';
import type { Notification } from '../../protocol/notification.js';
import { toRecord } from '../../protocol/objects.js';
import type { AttemptResult } from '../../protocol/outcome.js';
import { type ChartRefusal, type ChartReply, isAllowedRefusal, readRefusal } from './reply.js';
import type { Secret } from './secret.js';

export interface GatewayOptions {
  readonly notification: Notification;
  readonly action: Action;
  readonly adapters: Adapters;
  readonly idempotencyKey: string;
  readonly number?: string | undefined;
  /** Checked before each call, because timers do not run while an app is suspended. */
  readonly hasExpired: () => boolean;
  /** Checked before an answer is sent again, because another user may have signed in meanwhile. */
  readonly mayResend?: () => boolean;
  /** Receives adapter errors. It must not throw. */
  readonly report: (error: unknown) => void;
}

type CallName =
  | 'password.verify'
  | 'custom.authorize'
  | 'device.authenticate'
  | `selfie.${'capture' | 'validate'}`
  | `code.${'send' | 'verify'}`
  | 'server.submit';
type Pass = { readonly ok: true; readonly proof?: unknown; readonly selfie?: unknown };

// This is created once, because the default reason records a stack trace, which costs a tenth of a whole attempt.
const abortReason = Object.assign(new Error('The attempt ended.'), { name: 'AbortError' });

const refuse = (reason: ChartRefusal['reason']): ChartRefusal => ({ ok: false, reason });

/**
 * One attempt's only way to the adapters. It keeps the adapters, the selfie and the proof in private fields,
 * and gives the chart a bare yes or no, so that no event or snapshot can hold a secret.
 */
export class Gateway {
  /** The attempt's result, if the engine had to end the attempt while its chart was busy. */
  interruption: AttemptResult | undefined;
  readonly #options: GatewayOptions;
  #controller = new AbortController();
  readonly #call: AdapterCall;
  #selfie: unknown;
  #pass: { readonly proof: unknown } | undefined;
  #hasSent = false;
  #isClosed = false;

  constructor(options: GatewayOptions) {
    const { notification, action, adapters, number } = options;
    this.#options = options;
    this.#call = { notification, action, signal: this.#controller.signal, ...(number && { number }) };
    if (action.authlevel === 0 || (action.authlevel === 2 && !adapters.custom && !action.method))
      this.#pass = { proof: undefined };
  }

  verify(secret: Secret): Promise<ChartReply> {
    return this.runAndKeepProof('password.verify', ({ password: adapter }) => {
      const password = secret.take();
      return password ? adapter?.verify({ password, ...this.#call }) : undefined;
    });
  }

  authorize(): Promise<ChartReply> {
    return this.runAndKeepProof('custom.authorize', ({ custom }) => custom?.authorize({ ...this.#call }));
  }

  authenticate(): Promise<ChartReply> {
    return this.runAndKeepProof('device.authenticate', ({ device }) =>
      device?.authenticate({ ...this.#call }),
    );
  }

  capture(camera: Camera, caller: AnyActorRef): Promise<ChartReply> {
    setCallingActor(this.#call.signal, caller);
    return this.run(
      'selfie.capture',
      ({ selfie }) => selfie?.capture({ camera, ...this.#call }),
      ({ selfie }) => {
        if (selfie === undefined || selfie === null) throw invalidReplyError('selfie.capture');
        this.#selfie = selfie;
      },
    );
  }

  validate(caller: AnyActorRef): Promise<ChartReply> {
    setCallingActor(this.#call.signal, caller);
    const selfie = this.#selfie;
    this.#selfie = undefined;
    return this.runAndKeepProof('selfie.validate', (adapters) =>
      adapters.selfie?.validate({ selfie, ...this.#call }),
    );
  }

  /**
   * Sends the answer only if an adapter has passed. A forged event can move the chart to `submitting`, but cannot
   * produce a pass.
   */
  async submit(): Promise<ChartReply> {
    const pass = this.#pass;
    if (!pass) return refuse(this.#isClosed ? 'system-cancelled' : 'not-verified');
    const { idempotencyKey, mayResend } = this.#options;
    // Not a refusal, which would promise that the earlier send recorded nothing.
    if (this.#hasSent && mayResend?.() === false)
      throw new StepUpError('no-reply', 'The session has changed.');
    return this.run('server.submit', ({ server }) => {
      this.#hasSent = true;
      return server.submit({ proof: pass.proof, idempotencyKey, ...this.#call });
    });
  }

  /**
   * Asks the server what became of the notification. Resolves `undefined` while it is pending, and rejects if the
   * server cannot tell.
   */
  async checkAnswer(signal: AbortSignal): Promise<ChartReply | undefined> {
    const { adapters, notification, action, idempotencyKey, report } = this.#options;
    try {
      if (adapters.server.checkAnswer && !this.interruption) {
        const result = await adapters.server.checkAnswer({ notification, action, idempotencyKey, signal });
        const refusal = readRefusal(result);
        if (refusal && isAllowedRefusal('submit', refusal)) return refusal;
        return result?.ok === true ? { ok: true } : undefined;
      }
    } catch (error) {
      if (!signal.aborted) report(error);
    }
    throw noResultError('server.checkAnswer');
  }

  /** Closes any prompt, and then calls `checkAnswer` with a signal that lasts until the attempt ends. */
  closeAndCheckAnswer(): Promise<ChartReply | undefined> {
    this.close();
    this.#controller = new AbortController();
    return this.checkAnswer(this.#controller.signal);
  }

  /** Lets `submit` send the answer with this proof. */
  keepProof(proof: unknown): void {
    this.#pass = { proof };
  }

  /** Releases the attempt: aborts its signal, drops its secrets and refuses any further call. */
  close(): void {
    this.#isClosed = true;
    this.#selfie = undefined;
    this.#pass = undefined;
    this.#controller.abort(abortReason);
  }

  toJSON(): string {
    return '[adapters]';
  }

  protected get call(): AdapterCall {
    return this.#call;
  }

  protected runAndKeepProof(name: CallName, call: (adapters: Adapters) => unknown): Promise<ChartReply> {
    return this.run(name, call, ({ proof }) => this.keepProof(proof));
  }

  /** Calls the adapter before the first `await`, so that a browser's user gesture is still alive. */
  protected async run(
    name: CallName,
    call: (adapters: Adapters) => unknown,
    keep?: (pass: Pass) => void,
  ): Promise<ChartReply> {
    const { adapters, hasExpired, report } = this.#options;
    if (this.#isClosed) return refuse('system-cancelled');
    if (!this.#hasSent && hasExpired()) return refuse('expired');
    try {
      const result = (await call(adapters)) as Pass | undefined;
      if (this.#isClosed) return refuse('system-cancelled');
      if (result?.ok === true) {
        keep?.(result);
        return { ok: true };
      }
      const refusal = readRefusal(result);
      const { message } = toRecord(result);
      // The person cannot fix `unsupported`, so its message goes to the developer.
      if (refusal?.reason === 'unsupported' && message)
        report(new StepUpError('invalid-options', `${message}`));
      if (refusal && isAllowedRefusal(name, refusal)) return refusal;
      // `ok: false` with an unknown reason is still a refusal, because a server that refuses has recorded nothing.
      if (result?.ok !== false) throw invalidReplyError(name);
      report(invalidReplyError(name));
      return refuse('adapter-error');
    } catch (error) {
      if (!this.#isClosed) report(error);
      // Only a `StepUpError` is trusted to give a detail. A send that threw may have been recorded, so it never
      // becomes a refusal.
      const detail = name !== 'server.submit' && readErrorDetail(error);
      if (detail) return readRefusal({ ...refuse('adapter-error'), detail }) as ChartRefusal;
      // The adapter's own exception may quote a secret, so the chart gets a generic one.
      throw noResultError(name);
    }
  }
}

const noResultError = (name: string) => new StepUpError('no-reply', `${name} gave no usable result.`);

const invalidReplyError = (name: CallName) =>
  new StepUpError(
    'invalid-reply',
    `${name} must resolve { ok: true${name === 'selfie.capture' ? ', selfie' : ''} } or { ok: false, reason } with a reason that this call may give.`,
  );
