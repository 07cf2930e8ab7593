// What an `@example` may use without declaring it. The reference's index explains the four names.

declare const account: string;
declare const client: ReturnType<typeof import('stepup-engine/adapters/http').createVerifierClient>;
declare const stepUp: import('stepup-engine').FullStepUp;
declare const verifier: import('stepup-verifier').FullVerifier;

// The phones' libraries are not installed. Each stands here as the type that our adapter asks of it.

declare module '@aparajita/capacitor-biometric-auth' {
  export const BiometricAuth: import('stepup-engine/adapters/capacitor').CapacitorAdapterOptions['biometricAuth'];
}
declare module '@capacitor/core' {
  export const Capacitor: { isNativePlatform(): boolean; getPlatform(): string };
}
declare module '@pagopa/io-react-native-crypto' {
  const library: import('stepup-engine/adapters/react-native-signer').ReactNativeSignerOptions['crypto'];
  export = library;
}
declare module '@perfood/capacitor-crypto-api' {
  export const CryptoApi: import('stepup-engine/adapters/capacitor-keys').CapacitorKeysOptions['cryptoApi'];
}
declare module '@sbaiahmed1/react-native-biometrics' {
  const library: import('stepup-engine/adapters/react-native-keys').ReactNativeKeysOptions['biometrics'];
  export = library;
}
declare module 'expo-camera' {
  export const Camera: import('stepup-engine/adapters/expo-camera').ExpoCameraAdapterOptions['camera'];
  export const CameraView: import('react').ComponentType<object>;
}
declare module 'expo-file-system' {
  export const File: import('stepup-engine/adapters/expo-camera').ExpoCameraAdapterOptions['File'];
}
declare module 'expo-local-authentication' {
  const library: import('stepup-engine/adapters/expo').ExpoAdapterOptions['localAuthentication'];
  export = library;
}
declare module 'react-native' {
  export const Platform: { OS: string };
}
declare module 'react-native-vision-camera' {
  export const VisionCamera: import('stepup-engine/adapters/vision-camera').VisionCameraAdapterOptions['visionCamera'];
}
