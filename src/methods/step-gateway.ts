import type { AdapterCall, CodeAdapter } from '../adapters/types.js';
import { Gateway, type GatewayOptions } from '../machines/parts/gateway.js';
import type { ChartRefusal, ChartReply } from '../machines/parts/reply.js';
import { toRecord } from '../protocol/objects.js';
import { reveal, type Sealed } from './sealed.js';

/** All that the code chart learns of a send. */
export type SendReply =
  | ChartRefusal
  | {
      readonly ok: true;
      readonly isSent: boolean;
      readonly resendAfterMs: number | undefined;
      readonly attemptsLeft: number | undefined;
    };

const readAmount = (value: unknown) =>
  typeof value === 'number' && Number.isFinite(value) && value >= 0 ? Math.floor(value) : undefined;

/**
 * One step's way to the adapters. It has its own signal, so that leaving a step closes its prompt. It hands its proof to
 * the method, and so can never send an answer itself.
 */
export class StepGateway extends Gateway {
  readonly #onPass: (proof: unknown) => void;
  readonly #code: CodeAdapter | undefined;

  constructor(options: GatewayOptions, onPass: (proof: unknown) => void, code: CodeAdapter | undefined) {
    super(options);
    this.#onPass = onPass;
    this.#code = code;
  }

  override keepProof(proof: unknown): void {
    this.#onPass(proof);
  }

  copyCall(): AdapterCall {
    return { ...this.call };
  }

  verifyCode(answer: Sealed<string>): Promise<ChartReply> {
    return this.runAndKeepProof('code.verify', () =>
      this.#code?.verify({ code: reveal(answer), ...this.call }),
    );
  }

  async sendCode(): Promise<SendReply> {
    let pass: unknown;
    const keep = (result: unknown) => {
      pass = result;
    };
    const reply = await this.run('code.send', () => this.#code?.send?.(this.copyCall()), keep);
    if (!reply.ok) return reply;
    const { sent, resendAfterMs, attemptsLeft } = toRecord(pass);
    return {
      ok: true,
      isSent: sent !== false,
      resendAfterMs: readAmount(resendAfterMs),
      attemptsLeft: readAmount(attemptsLeft),
    };
  }
}
