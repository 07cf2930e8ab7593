export type {
  AdapterCall,
  Adapters,
  Camera,
  CodeAdapter,
  CustomAdapter,
  DeviceAdapter,
  NotificationQuery,
  PasswordAdapter,
  Refusal,
  RefusalReason,
  Result,
  SelfieAdapter,
  SendCodeResult,
  ServerAdapter,
  ServerList,
} from './adapters/types.js';
export { createStepUp } from './engine/create-step-up.js';
export type { Clock, StepUpOptions } from './engine/options.js';
export type {
  AttemptSnapshot,
  AttemptState,
  FullStepUp,
  LiveStepUp,
  MethodQuestion,
  PasswordQuestion,
  SelfieQuestion,
  StepUp,
  StepUpEvents,
  StepUpSnapshot,
  TapOptions,
  WatchStatus,
} from './engine/types.js';
export type { Method, Methods } from './machines/parts/method.js';
export type { Action } from './protocol/actions.js';
export { displayText } from './protocol/display-text.js';
export { StepUpError, type StepUpErrorCode } from './protocol/error.js';
export type { Authenticator, AuthLevel } from './protocol/levels.js';
export { type LocalizedNotification, localize } from './protocol/localize.js';
export type { Message } from './protocol/messages.js';
export type { InvalidNotification, Notification, NotificationList } from './protocol/notification.js';
export type { CancelReason, FailureReason, Outcome } from './protocol/outcome.js';
export type { Fault, FaultCode, Validation } from './protocol/reader.js';
export {
  type GenerateRvnRequest,
  type ValidationOptions,
  validateActions,
  validateRequest,
} from './protocol/request.js';
export { type Explainable, explain } from './words/explain.js';
export type { Explanation, NextStep, SentenceKey, Words } from './words/types.js';
