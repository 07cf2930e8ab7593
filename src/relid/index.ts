export { RDNALDACapabilities, RDNALoggingLevel } from './constants.js';
export { createRdnaClient } from './create-rdna-client.js';
export { installed as default, installRdnaClient, type ReactNativeExports } from './install.js';
export { reportSignatures } from './report-signatures.js';
export type {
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
