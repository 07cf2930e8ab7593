export { createFaceProvider, type FaceProvider } from './create-face-provider.js';
export { FaceError, type FaceErrorCode } from './error.js';
export type { FaceProviderOptions } from './options.js';
