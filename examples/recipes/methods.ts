import type { CodeAdapter } from 'stepup-engine';
import { allOf, anyOf, codeMethod } from 'stepup-engine/methods';

export const createMethods = (pin: CodeAdapter) => ({
  pin: codeMethod(pin),
  handy: anyOf('device', 'pin'),
  strong: allOf('password', 'handy'),
});
