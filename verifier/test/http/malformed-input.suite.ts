import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { runs } from '../../../test/support/property.js';
import { isPostgres, newPostgres } from '../support/databases.js';
import { jsonWith, openRig, placesIn, rows } from '../support/route-calls.js';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.base64String(),
  fc.constantFrom('', ' ', '\0', 'a\0b', '\ud800', '%', "'", '__proto__', 'constructor', 'é'.repeat(900)),
  fc.constantFrom('0', '-1', '1e9', '999999999999999', '0000-01-01', '9999-12-31', 'AAAA', '=', '\n'),
);

const json = fc.oneof(
  { weight: 3, arbitrary: text.map((value) => JSON.stringify(value)) },
  fc.json({ maxDepth: 3 }),
  fc.constantFrom(
    'null',
    '[]',
    '{}',
    '[[]]',
    '[null]',
    'true',
    '0',
    '-0',
    '1e999',
    '9007199254740991',
    '2147483648',
  ),
  fc.constantFrom(
    '{"__proto__":{"id":1}}',
    '{"toString":1,"valueOf":1}',
    '{"length":1e9}',
    '{"toJSON":1}',
    '',
    '"',
  ),
);

/** A call's body, query or id, with one thing spoilt. */
function spoil(call, { pick, part, word, value }) {
  const { values, method, path, id } = call;
  const encoded = part === 'raw' ? word.replace(/[#?/\\]/g, '') : encodeURIComponent(word.toWellFormed());
  const places = [[], ...placesIn(values)];
  const place = places[pick % places.length];
  if (id && path.includes(id) && (part === 'id' || (places.length === 1 && method !== 'POST')))
    return [{ ...call, path: path.replace(id, () => encoded) }];
  if (method !== 'POST') return [call, `${place[0]}=${encoded}&${new URLSearchParams(values)}`];
  if (part !== 'raw') return [call, jsonWith(values, place, value)];
  const bytes = Buffer.from(JSON.stringify(values));
  bytes[pick % bytes.length] = word.charCodeAt(0);
  return [call, bytes];
}

const faults = fc.record({
  pick: fc.noBias(fc.nat()),
  part: fc.constantFrom('id', 'raw', ...Array(6).fill('value')),
  word: text,
  value: json,
});

const runsPerRoute = isPostgres() ? 40 : 10;

test.each(rows)('$name judges or refuses whatever it is sent', async (row) => {
  const { prepare, send, errors, close } = await openRig(
    isPostgres() ? (await newPostgres()).location : ':memory:',
  );
  onTestFinished(close);
  // Or the spoilt calls would all stop at the first check.
  const { http, detail } = await send(await prepare(row));
  expect(http === 200 || (http === 403 && /signature|challenge/.test(detail)), `${http} ${detail}`).toBe(
    true,
  );

  let call;
  await fc.assert(
    fc.asyncProperty(faults, async (fault) => {
      call ??= await prepare(row);
      const reply = await send(...spoil(call, fault));
      // A call that was judged may have spent its nonce or ended its notification.
      if (reply.http !== 400 && row.method !== 'GET') call = undefined;
      expect(reply.http, JSON.stringify(errors)).toBeLessThan(500);
    }),
    runs(row.side === 'open' ? 1 : runsPerRoute),
  );
  expect(errors).toEqual([]);
});
