export { RDNALDACapabilities, RDNALoggingLevel } from './constants.js';
export { createRdnaClient } from './create-rdna-client.js';
export { installRdnaClient, type ReactNativeExports } from './install.js';
export { emitRdnaEvent, installed as default } from './installed.js';
export { reportSignatures } from './report-signatures.js';
export type {
  CancellableRdnaClient,
  FullRdnaClient,
  RdnaCallback,
  RdnaClient,
  RdnaClientOptions,
  RdnaError,
  RdnaEventName,
  RdnaHandler,
  RdnaHistoryQuery,
  RdnaNumberQuestion,
} from './types.js';
