import { type ChildProcess, fork, type StdioOptions } from 'node:child_process';
import { accessSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { escapeControls } from '../engine.js';
import { FaceError } from './error.js';
import type { Vision, WorkerReply, WorkerRequest } from './messages.js';

const maxStartOutput = 2000;

function findWorkerScript(): string {
  try {
    // The path starts at the package's root, so that the compiled worker is also found when this module runs from source.
    const manifestPath = createRequire(import.meta.url).resolve('stepup-verifier/package.json');
    const script = join(manifestPath, '../dist/verifier/src/face-provider/worker/main.js');
    accessSync(script);
    return script;
  } catch (cause) {
    const message =
      "The face worker's script was not found. Keep stepup-verifier out of your bundle, and deploy its whole folder: see its docs/mounting.md.";
    throw new FaceError('missing-package', message, { cause });
  }
}

export interface WorkerSettings {
  readonly modelDirectory: string | undefined;
  readonly timeoutMs: number;
}

/**
 * A child process that analyses one frame at a time. It is not a thread, because native image decoders read the
 * uploads: a crash there must not end the server, and a hang must be killable. A worker is never reused after a fault.
 */
export class FaceWorker implements Vision {
  /** Await this before any request. It rejects when a package or a model is missing or wrong. */
  readonly loaded: Promise<unknown>;
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  readonly #timeoutMs: number;
  #fatalError: FaceError | undefined;
  #settle: ((result: unknown) => void) | undefined;

  constructor({ modelDirectory, timeoutMs }: WorkerSettings) {
    // The child inherits neither the server's secrets nor its flags.
    const { LD_LIBRARY_PATH, NODE_PATH } = process.env;
    const env = { LD_LIBRARY_PATH, NODE_PATH };
    const stdio: StdioOptions = ['ignore', 'ignore', 'pipe', 'ipc'];
    const child = fork(findWorkerScript(), { env, execArgv: [], stdio, serialization: 'advanced' });
    let startOutput = '';
    child.stderr?.setEncoding('utf8').on('data', (text) => {
      startOutput = (startOutput + text).slice(0, maxStartOutput);
    });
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
    child.on('exit', async (code, signal) => {
      if (child.stderr?.readable) await this.#exited;
      const output =
        startOutput && ` As it started, it wrote: ${escapeControls(startOutput.replace(/\s+/g, ' ').trim())}`;
      this.#kill(
        new FaceError('worker-crashed', `The face worker ended with ${signal ?? `code ${code}`}.${output}`),
      );
    });
    // An idle worker must not keep the server alive. During a request, the timeout's timer does.
    child.unref();
    // Bun's channel has no `unref`.
    child.channel?.unref?.();
    // The output is read only until the first frame can be sent, so that no error can quote a frame.
    this.loaded = this.#request({ type: 'load', modelDirectory }).finally(() => {
      child.stderr?.destroy();
      startOutput = '';
    });
  }

  get isDead(): boolean {
    return this.#fatalError !== undefined;
  }

  findFace: Vision['findFace'] = (frame) => this.#request({ type: 'findFace', frame });
  measureBrightness: Vision['measureBrightness'] = (frame) =>
    this.#request({ type: 'measureBrightness', frame });
  measureParallax: Vision['measureParallax'] = (before, after) =>
    this.#request({ type: 'measureParallax', before, after });

  async close(reason: FaceError): Promise<void> {
    this.#child.ref();
    this.#kill(reason);
    await this.#exited;
  }

  #request<Value>(request: WorkerRequest): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.#fatalError) return reject(this.#fatalError);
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
    if (this.#fatalError) return;
    this.#fatalError = reason;
    this.#child.kill('SIGKILL');
    this.#settle?.(reason);
  }
}
