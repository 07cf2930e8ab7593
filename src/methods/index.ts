export type { Method, Methods } from '../machines/parts/method.js';
export {
  allOf,
  anyOf,
  type CodeMethodOptions,
  codeMethod,
  defineMethod,
  type StepName,
} from './define.js';
export { type AnswerEvent, type MethodInput, reveal, type Sealed } from './sealed.js';
