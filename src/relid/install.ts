import { refuseOption } from '../protocol/error.js';
import { errorCodes } from './codes.js';
import { errorOf } from './envelopes.js';
import type { EventName, FullRdnaClient, RdnaClient, RdnaHandler } from './types.js';

/** As much of `require('react-native')` as is used. */
export interface ReactNativeExports {
  readonly NativeModules: Record<string, unknown>;
  readonly DeviceEventEmitter: { emit(name: string, ...payload: unknown[]): void };
}

const eventNames: readonly EventName[] = [
  'onGetNotifications',
  'onUpdateNotification',
  'onGetNotificationsHistory',
  'onUserLoggedOff',
  'getPassword',
  'getIDVSelfieProcessStartConfirmation',
];

function refuse(...args: unknown[]): void {
  const callback = args.pop();
  const error = errorOf([
    errorCodes['not-installed'],
    'No client is installed: call installRdnaClient first.',
  ]);
  if (typeof callback === 'function') void Promise.resolve().then(() => callback({ error }));
}

const calls = {
  getNotifications: refuse,
  updateNotification: refuse,
  setPassword: refuse,
  setIDVSelfieProcessStartConfirmation: refuse,
  getNotificationHistory: refuse,
  logOff: refuse,
};

interface Slot {
  readonly installed: FullRdnaClient;
  /** Kept here, so that they outlive a change of client. */
  readonly listeners: Set<{ readonly name: string; readonly handler: RdnaHandler }>;
  uninstall?: (() => void) | undefined;
}

function createSlot(): Slot {
  const listeners: Slot['listeners'] = new Set();
  const addListener: RdnaClient['addListener'] = (name, handler) => {
    const listener = { name, handler };
    listeners.add(listener);
    return { remove: () => void listeners.delete(listener) };
  };
  return { installed: { ...calls, addListener }, listeners };
}

/** One for the whole app: under Jest the alias and the set-up load two builds of this module. */
function sharedSlot(): Slot {
  const shared = globalThis as Record<symbol, Slot | undefined>;
  const key = Symbol.for('stepup-engine/relid');
  shared[key] ??= createSlot();
  return shared[key];
}

/** The module's default export. Apps import it before there is a client, so it is filled in later. */
export const installed: FullRdnaClient = /* @__PURE__ */ (() => sharedSlot().installed)();

/** `NativeEventEmitter` wants a module with these two methods, and listens on `DeviceEventEmitter`. */
function addNativeModule(reactNative: ReactNativeExports): void {
  const modules = reactNative.NativeModules;
  if (modules.RdnaClient) return;
  const RdnaClient = { addListener() {}, removeListeners() {} };
  try {
    modules.RdnaClient = RdnaClient;
  } catch {
    // On a phone `NativeModules` is a host object that refuses every write, so another takes its place.
    const value = new Proxy(
      {},
      { get: (_, name) => (name === 'RdnaClient' ? RdnaClient : modules[name as string]) },
    );
    Object.defineProperty(reactNative, 'NativeModules', { value, configurable: true, enumerable: true });
  }
}

/**
 * Puts `client` where an app written for REL-ID looks for the SDK: behind this module's default export, and on
 * React Native's emitter. Call it before the app's own modules load, and again to change or remove the client.
 * Further methods of `client`, such as a login of your own, are offered too.
 */
export function installRdnaClient(reactNative: ReactNativeExports, client?: RdnaClient): void {
  if (!reactNative?.NativeModules || !reactNative.DeviceEventEmitter)
    refuseOption('reactNative', reactNative, "what require('react-native') returns");
  if (client !== undefined && (typeof client?.addListener !== 'function' || client === installed))
    refuseOption('client', client, 'what createRdnaClient returns');
  // `import * as` gives a copy, which has the real object as its default.
  addNativeModule(Object(reactNative).default ?? reactNative);
  const slot = sharedSlot();
  slot.uninstall?.();
  slot.uninstall = undefined;
  if (!client) return;

  const subscriptions = eventNames.flatMap((name) => [
    client.addListener(name, (event) => reactNative.DeviceEventEmitter.emit(name, event)),
    client.addListener(name, (event) => {
      for (const listener of [...slot.listeners]) if (listener.name === name) listener.handler(event);
    }),
  ]);
  const { addListener: _, ...methods } = client;
  Object.assign(installed, methods);
  slot.uninstall = () => {
    for (const subscription of subscriptions) subscription.remove();
    for (const name of Object.keys(methods)) Object.assign(installed, { [name]: refuse });
  };
}
