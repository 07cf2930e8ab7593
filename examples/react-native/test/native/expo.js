import { installExpoGlobalPolyfill } from 'expo-modules-core/src/polyfill/dangerous-internal';

installExpoGlobalPolyfill();

/** Where Expo's JavaScript finds its native modules, and their base class. */
export const { modules, SharedObject } = globalThis.expo;
