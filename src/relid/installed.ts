import { StepUpError, throwInvalidOption } from '../protocol/error.js';
import { errorCodes } from './codes.js';
import { buildSessionEvent, toRdnaError } from './envelopes.js';
import type { CancellableRdnaClient, RdnaClient, RdnaHandler } from './types.js';

/** Stands in for each call while no client is installed. */
export function reportNotInstalled(...args: unknown[]): void {
  const callback = args.pop();
  const error = toRdnaError([
    errorCodes['not-installed'],
    'No client is installed: call installRdnaClient first.',
  ]);
  if (typeof callback === 'function') void Promise.resolve().then(() => callback({ error }));
}

const calls = {
  getNotifications: reportNotInstalled,
  updateNotification: reportNotInstalled,
  setPassword: reportNotInstalled,
  setIDVSelfieProcessStartConfirmation: reportNotInstalled,
  getNotificationHistory: reportNotInstalled,
  logOff: reportNotInstalled,
  cancel: reportNotInstalled,
};

export interface Emitter {
  emit(name: string, ...payload: unknown[]): void;
}

interface SharedState {
  readonly installed: CancellableRdnaClient;
  /** Listeners are kept here, so that they survive a change of client. */
  readonly listeners: Set<{ readonly name: string; readonly handler: RdnaHandler }>;
  emitter?: Emitter;
  uninstall?: (() => void) | undefined;
}

function createSharedState(): SharedState {
  const listeners: SharedState['listeners'] = new Set();
  const addListener: RdnaClient['addListener'] = (name, handler) => {
    const listener = { name, handler };
    listeners.add(listener);
    return { remove: () => void listeners.delete(listener) };
  };
  return { installed: { ...calls, addListener }, listeners };
}

/** The state is global, because under Jest the module alias and the set-up file load two builds of this module. */
export function getSharedState(): SharedState {
  const shared = globalThis as Record<symbol, SharedState | undefined>;
  const key = Symbol.for('stepup-engine/relid');
  shared[key] ??= createSharedState();
  return shared[key];
}

/** The module's default export. Apps import it before there is a client, so it is filled in later. */
export const installed: CancellableRdnaClient = /* @__PURE__ */ (() => getSharedState().installed)();

export function notifyListeners(name: string, event: Parameters<RdnaHandler>[0]): void {
  for (const listener of [...getSharedState().listeners]) if (listener.name === name) listener.handler(event);
}

/**
 * Sends the app an event of your own, such as a login's `getUser`. `fields` override the defaults that REL-ID's
 * screens read in every such event, which report success. `fields.challengeResponse` is merged with its defaults too.
 *
 * @example
 * ```ts
 * import { emitRdnaEvent } from 'stepup-engine/relid';
 *
 * emitRdnaEvent('onUserLoggedIn', { userID: account });
 * ```
 */
export function emitRdnaEvent(
  name: string,
  fields: { readonly challengeResponse?: object; readonly [field: string]: unknown } = {},
): void {
  if (typeof fields !== 'object' || !fields) throwInvalidOption('fields', typeof fields, 'an object');
  const { emitter } = getSharedState();
  if (!emitter) throw new StepUpError('invalid-options', 'Call installRdnaClient before emitRdnaEvent.');
  const defaults = buildSessionEvent('');
  const challengeResponse = { ...defaults.challengeResponse, ...fields.challengeResponse };
  const event = { response: JSON.stringify({ ...defaults, ...fields, challengeResponse }) };
  emitter.emit(name, event);
  notifyListeners(name, event);
}
