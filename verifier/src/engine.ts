// All that the verifier may use of the engine. It is compiled in, so both sides validate and sign alike.

export { decode } from '../../src/json/decode.js';
export { parseJson } from '../../src/json/parse-json.js';
export {
  parseRequestJson,
  validateRequestWithFaultLimit,
} from '../../src/json/request-json.js';
export type { Action } from '../../src/protocol/actions.js';
export {
  describe,
  describePath,
  escapeControls,
  type Path,
} from '../../src/protocol/describe.js';
export { displayText } from '../../src/protocol/display-text.js';
export { type AuthLevel, authenticatorByLevel } from '../../src/protocol/levels.js';
export { limits } from '../../src/protocol/limits.js';
export { builtInSteps, isMethodName } from '../../src/protocol/method-names.js';
export { toRecord } from '../../src/protocol/objects.js';
export type { FailureReason } from '../../src/protocol/outcome.js';
export { type Fault, normalizeName } from '../../src/protocol/reader.js';
export { type GenerateRvnRequest, validateRequest } from '../../src/protocol/request.js';
export {
  buildRequestNonce,
  deriveRequestId,
  hashFrames,
  isDerivedRequestId,
} from '../../src/protocol/signed-request.js';
export { buildStatement } from '../../src/protocol/statement.js';
