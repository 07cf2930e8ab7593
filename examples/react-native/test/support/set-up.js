import { cleanupAsync } from '@testing-library/react-native/pure';
import { AbortController, AbortSignal } from 'abort-controller';
import { Headers } from 'whatwg-fetch';
import '../native/camera';
import '../native/keys';
import '../native/network';

// What React Native has in place of Node's own, and what it lacks.
Object.assign(globalThis, { AbortController, AbortSignal, Headers });
for (const name of ['crypto', 'structuredClone', 'fetch']) delete globalThis[name];

// The engine changes by itself, as in an app, and not only inside `act`.
globalThis.IS_REACT_ACT_ENVIRONMENT = false;

// Expo's start-up, which would look for a development server.
jest.mock('expo/src/Expo.fx', () => ({}));
jest.mock(
  'react-native-safe-area-context',
  () => require('react-native-safe-area-context/jest/mock').default,
);

// The example warns of each fault that it meets, and these tests make many. React's complaints are errors.
jest.spyOn(console, 'warn').mockImplementation(() => {});
jest.spyOn(console, 'error');
afterEach(async () => {
  await cleanupAsync();
  expect(console.error).not.toHaveBeenCalled();
});
