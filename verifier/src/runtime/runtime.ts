import { Hooks } from './hooks.js';
import { createLog, type Log } from './log.js';
import { Tasks } from './tasks.js';

/** How a feature logs, calls the host's code and works in the background. */
export interface Runtime {
  readonly log: Log;
  readonly hooks: Hooks;
  readonly tasks: Tasks;
}

export function createRuntime(sink: Log | undefined, hookTimeoutMs: number): Runtime {
  const log = createLog(sink);
  return { log, hooks: new Hooks(log, hookTimeoutMs), tasks: new Tasks(log) };
}
