import { throwInvalidOption } from '../protocol/error.js';
import { stepUpChallengeMode, stepUpWorkflow } from './envelopes.js';
import { type Emitter, getSharedState, installed, notifyListeners, reportNotInstalled } from './installed.js';
import type { CancellableRdnaClient, EventName, RdnaClient } from './types.js';

/** The part of `require('react-native')` that `installRdnaClient` uses. */
export interface ReactNativeExports {
  /** On a phone it accepts no new module, so this export is replaced by one that also has `RdnaClient`. */
  readonly NativeModules: Record<string, unknown>;
  readonly DeviceEventEmitter: { emit(name: string, ...payload: unknown[]): void };
  /** With it, Android's back button cancels an attempt whose selfie screen is open. */
  readonly BackHandler?:
    | { addEventListener(name: 'hardwareBackPress', handler: () => boolean): { remove(): void } }
    | undefined;
}

type Calls = Record<string, (...args: unknown[]) => unknown>;

const eventNames: readonly EventName[] = [
  'onGetNotifications',
  'onUpdateNotification',
  'onGetNotificationsHistory',
  'onUserLoggedOff',
  'onSessionTimeout',
  'getPassword',
  'getIDVSelfieProcessStartConfirmation',
];

/** The calls that a login uses too. Each has a test for whether its arguments belong to a step-up. */
const sharedCalls: Record<string, (args: unknown[]) => boolean> = {
  setPassword: ([, challengeMode]) => Number(challengeMode) === stepUpChallengeMode,
  setIDVSelfieProcessStartConfirmation: ([, , idvWorkflow]) => Number(idvWorkflow) === stepUpWorkflow,
};

function mergeCalls(clientCalls: Calls, ownCalls: Calls): Calls {
  const merged = { ...ownCalls, ...clientCalls };
  for (const [name, isStepUp] of Object.entries(sharedCalls)) {
    const ownCall = ownCalls[name];
    if (ownCall)
      merged[name] = (...args) =>
        (isStepUp(args) ? (clientCalls[name] ?? reportNotInstalled) : ownCall)(...args);
  }
  return merged;
}

/** `NativeEventEmitter` wants a module with these two methods, and listens on `DeviceEventEmitter`. */
function addNativeModule(reactNative: ReactNativeExports): void {
  const modules = reactNative.NativeModules;
  if (modules.RdnaClient) return;
  const RdnaClient = { addListener() {}, removeListeners() {} };
  try {
    modules.RdnaClient = RdnaClient;
  } catch {
    // On a phone `NativeModules` is a host object that refuses every write, so it is replaced by a proxy.
    const value = new Proxy(
      {},
      { get: (_, name) => (name === 'RdnaClient' ? RdnaClient : modules[name as string]) },
    );
    Object.defineProperty(reactNative, 'NativeModules', { value, configurable: true, enumerable: true });
  }
}

/** Android's back button leaves the selfie screen, and the app does not tell the SDK. */
function cancelSelfieOnBack(
  reactNative: ReactNativeExports,
  client: RdnaClient & Partial<CancellableRdnaClient>,
) {
  let backListener: { remove(): void } | undefined;
  const stopListening = () => backListener?.remove();
  return [
    { remove: stopListening },
    client.addListener('getIDVSelfieProcessStartConfirmation', () => {
      stopListening();
      // The newest listener is called first. Returning false lets the navigator's own listener go back as usual.
      backListener = reactNative.BackHandler?.addEventListener('hardwareBackPress', () => {
        client.cancel?.();
        return false;
      });
    }),
    ...['onUpdateNotification', 'getPassword', 'onUserLoggedOff'].map((name) =>
      client.addListener(name, stopListening),
    ),
  ];
}

function forwardEvents(client: RdnaClient, emitter: Emitter) {
  return eventNames.flatMap((name) => [
    client.addListener(name, (event) => emitter.emit(name, event)),
    client.addListener(name, (event) => notifyListeners(name, event)),
  ]);
}

/**
 * Installs `client` where an app written for REL-ID expects the SDK: as this module's default export, and on React
 * Native's event emitter. Call it before the app's own modules load, and again to change or remove the client.
 *
 * `ownCalls`, such as those of your login, are added to the default export too. If the client has a call of the same
 * name, yours receives only the challenge modes and workflows that are not a step-up's.
 *
 * @example
 * ```ts
 * import { createRdnaClient, installRdnaClient } from 'stepup-engine/relid';
 *
 * installRdnaClient(require('react-native'), createRdnaClient(stepUp, { userID: account }));
 * ```
 */
export function installRdnaClient(
  reactNative: ReactNativeExports,
  client?: RdnaClient,
  ownCalls: Readonly<Record<string, (...args: never[]) => unknown>> = {},
): void {
  if (!reactNative?.NativeModules || !reactNative.DeviceEventEmitter)
    throwInvalidOption('reactNative', reactNative, "what require('react-native') returns");
  if (client !== undefined && (typeof client?.addListener !== 'function' || client === installed))
    throwInvalidOption('client', client, 'what createRdnaClient returns');
  if (
    typeof ownCalls !== 'object' ||
    !ownCalls ||
    Object.values(ownCalls).some((each) => typeof each !== 'function')
  )
    throwInvalidOption('ownCalls', ownCalls, 'an object of functions');
  // `import * as` gives a copy, which has the real object as its default.
  addNativeModule((reactNative as { default?: ReactNativeExports }).default ?? reactNative);
  const state = getSharedState();
  state.uninstall?.();
  state.emitter = reactNative.DeviceEventEmitter;

  const subscriptions = client
    ? [...forwardEvents(client, state.emitter), ...cancelSelfieOnBack(reactNative, client)]
    : [];
  const { addListener: _, ...calls } = mergeCalls({ ...client } as Calls, ownCalls as Calls);
  Object.assign(installed, calls);
  state.uninstall = () => {
    for (const subscription of subscriptions) subscription.remove();
    for (const name of Object.keys(calls)) Object.assign(installed, { [name]: reportNotInstalled });
  };
}
