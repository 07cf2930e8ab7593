import { type ChildProcess, fork } from 'node:child_process';
import { FaceError } from './error.js';
import { manifestUrl } from './manifest.js';
import type { Patch, Sighting, Vision, WorkerReply, WorkerRequest } from './messages.js';

/** The compiled file, found from the package's root so that this module also runs from source. */
const script = new URL('dist/verifier/src/face-provider/worker/main.js', manifestUrl);

export interface WorkerSettings {
  readonly modelDirectory: string | undefined;
  readonly timeoutMs: number;
}

/**
 * One process that looks at frames, one at a time. It is a process and not a thread because image decoders are
 * native code that reads uploads: a crash there must not take the server along, and a hang must be killable.
 * After any fault it is dead for good.
 */
export class FaceWorker implements Vision {
  /** Await it before asking anything. Rejects when a package or a model is missing or wrong. */
  readonly loaded: Promise<unknown>;
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  readonly #timeoutMs: number;
  #death: FaceError | undefined;
  #settle: ((result: unknown) => void) | undefined;

  constructor({ modelDirectory, timeoutMs }: WorkerSettings) {
    // It gets neither the server's secrets nor its flags, and has nowhere to print a frame.
    const { LD_LIBRARY_PATH, NODE_PATH } = process.env;
    const env = { LD_LIBRARY_PATH, NODE_PATH };
    const child = fork(script, { env, execArgv: [], stdio: 'ignore', serialization: 'advanced' });
    this.#child = child;
    this.#timeoutMs = timeoutMs;
    this.#exited = new Promise((resolve) => child.once('close', resolve));
    child.on('message', (reply: WorkerReply) => {
      if (reply.ok) this.#settle?.(reply.value);
      else this.#kill(new FaceError(reply.code, reply.message));
    });
    child.on('error', (cause) => {
      this.#kill(new FaceError('worker-crashed', 'The face worker cannot be reached.', { cause }));
    });
    child.on('exit', (code, signal) => {
      this.#kill(new FaceError('worker-crashed', `The face worker ended with ${signal ?? `code ${code}`}.`));
    });
    // An idle worker does not keep the server alive; a request does, by its timer.
    child.unref();
    child.channel?.unref();
    this.loaded = this.#ask({ type: 'load', modelDirectory });
  }

  get isDead(): boolean {
    return this.#death !== undefined;
  }

  look(frame: Uint8Array): Promise<Sighting> {
    return this.#ask({ type: 'look', frame });
  }

  light(frame: Uint8Array): Promise<number> {
    return this.#ask({ type: 'light', frame });
  }

  parallax(before: Patch, after: Patch): Promise<number> {
    return this.#ask({ type: 'parallax', before, after });
  }

  async close(reason: FaceError): Promise<void> {
    this.#child.ref();
    this.#kill(reason);
    await this.#exited;
  }

  #ask<Value>(request: WorkerRequest): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      const timer = setTimeout(() => {
        this.#kill(new FaceError('timeout', `The face worker did not answer within ${this.#timeoutMs} ms.`));
      }, this.#timeoutMs);
      this.#settle = (result) => {
        clearTimeout(timer);
        this.#settle = undefined;
        if (result instanceof FaceError) reject(result);
        else resolve(result as Value);
      };
      // A process that could not be spawned has no channel, and says why in its `error` event.
      if (this.#child.connected) this.#child.send(request);
    });
  }

  #kill(reason: FaceError): void {
    if (this.#death) return;
    this.#death = reason;
    this.#child.kill('SIGKILL');
    this.#settle?.(reason);
  }
}
