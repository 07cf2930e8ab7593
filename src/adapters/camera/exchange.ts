import type { Verdict } from '../http/types.js';
import { CameraFault } from './faults.js';
import type { LinkSpeed } from './link-speed.js';
import { classifyFailure, type RequestFailure, wasCutOff } from './request-errors.js';
import type { CaptureSession } from './session.js';

/** What a chart may know of a verdict. None of it is text, so none of it can be a secret. */
export interface Facts {
  readonly isGuided?: boolean;
  readonly steps?: number | undefined;
  /** When a timed challenge expires, by the session's clock. */
  readonly expiresAt?: number;
  readonly hasHint?: boolean;
  readonly hasBaseline?: boolean;
  readonly isDone?: boolean;
  readonly isNewInstruction?: boolean;
}

/** `refused` is the verifier's own no. After `failed` there is no verdict. */
export type Outcome = 'accepted' | 'refused' | 'failed';

/** How one try of a request ended. */
export interface Reply extends Facts {
  readonly outcome: Outcome;
  readonly failure?: RequestFailure;
  readonly endedAt: number;
  readonly tookMs: number;
  readonly isLinkSlow: boolean;
}

/** Sends one request, keeps the secrets in its verdict, and returns the rest. */
export type Request = (signal: AbortSignal) => Promise<Verdict<Facts>>;

/** The requests of one adapter call. It times them, and keeps the call's result, raw errors included, from the chart. */
export class Exchange {
  readonly #session: CaptureSession;
  readonly #link: LinkSpeed;
  #result: { readonly verdict: Verdict } | { readonly error: unknown } | undefined;
  #controller: AbortController | undefined;

  constructor(session: CaptureSession, link: LinkSpeed) {
    this.#session = session;
    this.#link = link;
    session.onEnd(() => this.abortRequest());
  }

  /** Sends a request once. It never rejects. A refusal or an error becomes the call's result, unless a retry passes. */
  async send(request: Request, carriesFrames = false): Promise<Reply> {
    const session = this.#session;
    const link = this.#link;
    const sentAt = session.now();
    const toReply = (fields: Facts & Pick<Reply, 'outcome' | 'failure'>): Reply => {
      const endedAt = session.now();
      return { ...fields, endedAt, tookMs: endedAt - sentAt, isLinkSlow: link.isSlow };
    };
    const controller = new AbortController();
    this.#controller = controller;
    try {
      const verdict = await session.run(() => request(controller.signal));
      if (carriesFrames) link.record(session.now() - sentAt);
      if (verdict.ok) return toReply({ ...verdict, outcome: 'accepted' });
      this.conclude(verdict);
      return toReply({ outcome: 'refused' });
    } catch (error) {
      const tookMs = session.now() - sentAt;
      // A quick failure says nothing about speed.
      if (carriesFrames) link.record(Math.max(tookMs, link.roundTripMs));
      const cause = carriesFrames && wasCutOff(error, tookMs) ? new CameraFault('slow-connection') : error;
      if (!session.hasEnded) this.fail(cause);
      return toReply({ outcome: 'failed', failure: classifyFailure(cause) });
    } finally {
      this.#controller = undefined;
    }
  }

  abortRequest(): void {
    this.#controller?.abort();
  }

  /** Sets the call's result. A verdict that arrives after the session's end is dropped. */
  conclude(verdict: Verdict): void {
    if (!this.#session.hasEnded) this.#result = { verdict };
  }

  fail(error: unknown): void {
    this.#result = error instanceof CameraFault ? { verdict: error.refusal } : { error };
  }

  /** Returns the call's verdict, or throws the error that ended it. */
  readResult(): Verdict {
    const result = this.#result ?? { verdict: new CameraFault('aborted').refusal };
    if ('error' in result) throw result.error;
    return result.verdict;
  }
}
