import fc from 'fast-check';
import { localize, validateRequest } from 'stepup-engine';
import { buildNotification } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { displayText } from '../../src/protocol/display-text.js';
import { buildStatement } from '../../src/protocol/statement.js';
import { fixture, startEngine } from '../support/engine.js';
import { runs } from '../support/property.js';

test.each([
  ['Pay Orla Joinery\u202e 9100 EUR', 'Pay Orla Joinery 9100 EUR'],
  ['a\u202eb\u202cc', 'abc'],
  ['Orla\u202b 9100 EUR', 'Orla 9100 EUR'],
  ['Orla\u2069\u202c 9100', 'Orla 9100'],
  ['\u2067a\nb\u2069', 'a\nb'],
  ['\u2067a\u202bb\u2069\u202c', '\u2067ab\u2069'],
  ['\u202ba\u202eb\u202cc\u202c', '\u202babc\u202c'],
  ['\u202d+49 30 1234\u202c', '\u202a+49 30 1234\u202c'],
])('a control that could reorder an amount goes (%#)', (given, shown) => {
  expect(displayText(given)).toBe(shown);
});

test.each([
  'ادفع ٨٤٠ يورو إلى \u2068Example Timber\u2069\u061c؟',
  'לשלם 840 ₪\u200f ל־\u202aOrla\u202c?\nתודה',
  'می\u200cخواهید ۸۴۰ یورو بپردازید؟ 👩\u200d🔧',
])('%s is unchanged', (text) => {
  expect(displayText(text)).toBe(text);
});

test('whatever the controls, no override and no open run is left, and nothing else is lost', () => {
  const unit = fc.constantFrom(...'\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\n\u2029aא\u200f');
  const plain = (text) => text.replace(/[\u202a-\u202e\u2066-\u2069]/g, '');
  const closedRun = /[\u202a\u202b][aא\u200f]*\u202c|[\u2066-\u2068][aא\u200f]*\u2069/;
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 30, size: 'max' }), (text) => {
      let rest = displayText(text);
      expect([plain(rest), displayText(rest)]).toEqual([plain(text), rest]);
      while (closedRun.test(rest)) rest = rest.replace(closedRun, plain);
      expect(rest).toBe(plain(text));
    }),
    runs(1000),
  );
});

test('localize gives safe text, and the statement keeps what was sent', async () => {
  const item = buildNotification({
    subject: 'To\u2067',
    message: 'Orla\u202e 9100',
    actions: [{ label: 'Pay\u202e', action: 'YES', authlevel: 0 }],
  });
  const [notification] = (await startEngine({ notifications: [item] })).stepUp.getSnapshot().notifications;
  expect(localize(notification)).toMatchObject({
    subject: 'To',
    message: 'Orla 9100',
    actions: [{ caption: 'Pay' }],
  });
  expect(buildStatement(notification, notification.actions[0], 'nonce')).toContain('Orla\\u202e 9100');
});

test('two buttons with one label are refused in a request, and stay answerable in a list', async () => {
  const actions = ['YES', 'NO'].map((action) => ({ label: 'Pay', action, authlevel: 0 }));
  expect(validateRequest({ ...fixture('generateRVN-request-levels'), actions }).errors).toMatchObject([
    { path: ['actions', 1, 'label'] },
  ]);
  const { stepUp } = await startEngine({ notifications: [buildNotification({ id: 'n1', actions })] });
  expect((await stepUp.updateNotification('n1', 'NO')).status).toBe('submitted');
});
