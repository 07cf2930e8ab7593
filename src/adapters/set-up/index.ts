export { createDeviceSetUp } from './create-device-set-up.js';
export type {
  DeviceSetUp,
  DeviceSetUpOptions,
  FacePart,
  KeyPart,
  LazyPart,
  SetUpPart,
  SetUpRefusal,
  SetUpResult,
  SetUpRun,
  SetUpStatus,
  SetUpStorage,
} from './types.js';
