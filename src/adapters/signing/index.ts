export { createSigner } from './create-signer.js';
export { createSigningAdapter } from './create-signing-adapter.js';
export type {
  DeviceKeys,
  KeyPrompt,
  KeySigner,
  SignerKeys,
  SigningAdapter,
  SigningAdapterOptions,
} from './types.js';
