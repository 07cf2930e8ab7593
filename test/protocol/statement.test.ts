import { expect, test } from 'vitest';
import { buildStatement } from '../../src/protocol/statement.js';

const actions = [{ label: 'b', action: 'YES', authlevel: 3 }];
const statementWith = (label) =>
  buildStatement(
    { id: 'ID', messages: [{ lng: 'English', subject: '"', message: '8 €\n\u007f', label }], actions },
    actions[0],
    'N',
  );

test.each([
  { a: 'Stop', b: 'Pay', c: 'Hold' },
  { c: 'Hold', b: 'Pay', a: 'Stop' },
  { b: 'Pay', c: 'Hold', a: 'Stop' },
])('a device and a server sign the same ASCII, however the captions are ordered (%#)', (label) => {
  expect(statementWith(label)).toBe(
    String.raw`["stepup-statement-v1","ID",[["English","\"","8 \u20ac\n\u007f",[["a","Stop"],["b","Pay"],["c","Hold"]]]],[["b","YES",3]],"YES",3,"N"]`,
  );
});
