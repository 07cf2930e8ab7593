import { EventEmitter } from 'node:events';
import { installRdnaClient } from 'stepup-engine/relid';
import { onTestFinished } from 'vitest';

/** As on a phone: a getter gives `NativeModules`, which has null for what it lacks and refuses every write. */
export function createReactNative() {
  const modules = new Proxy(
    {},
    {
      get: (_, name) => (name === 'Camera' ? 'the camera' : null),
      set() {
        throw new Error("Tried to insert a NativeModule into the bridge's NativeModule proxy.");
      },
    },
  );
  const backListeners = new Set();
  const reactNative = {
    get NativeModules() {
      return modules;
    },
    DeviceEventEmitter: new EventEmitter(),
    BackHandler: {
      addEventListener(_name, listener) {
        backListeners.add(listener);
        return { remove: () => backListeners.delete(listener) };
      },
    },
    backListeners,
    /** Android asks the newest listener first, and stops at one that returns true. */
    pressBack: () => [...backListeners].reverse().some((listener) => listener()),
  };
  onTestFinished(() => installRdnaClient(reactNative));
  return reactNative;
}
