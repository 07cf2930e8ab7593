import { throwInvalidOption } from '../../protocol/error.js';
import { isMethodName } from '../../protocol/method-names.js';
import type { CodeAdapter } from '../types.js';
import type { Connection } from './connection.js';
import { readVerdict } from './transport.js';
import type { Proof } from './types.js';

/** The calls of a method that a level-2 button names. */
export interface MethodCalls {
  /**
   * Returns the verifier's side of a PIN or a one-time code, for `codeMethod` or for your own chart. `name` is its key
   * in the verifier's `methods`. For a PIN, `send` resolves `sent: false`.
   *
   * @example
   * ```ts
   * import { codeMethod } from 'stepup-engine/methods';
   *
   * const methods = { pin: codeMethod(client.method('pin')) };
   * ```
   */
  method(name: string): Required<CodeAdapter>;
}

export const createMethodCalls = ({ sendTapStep }: Connection): MethodCalls => ({
  method(method) {
    if (!isMethodName(method)) throwInvalidOption('name', method, 'the name of a method, such as "pin"');
    return {
      send: async (call) =>
        readVerdict<{ sent: boolean }>(await sendTapStep(call, 'code-send', { method }), 'sent'),
      verify: async (call) =>
        readVerdict<Proof>(await sendTapStep(call, 'code-proof', { method, code: call.code }), 'proof'),
    };
  },
});
