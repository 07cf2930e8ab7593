// Today's engine and client, against the recorded replies of 97be511's verifier.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { expect, test } from 'vitest';
import { runApp } from './app.js';
import { readData } from './host.js';

const { exchanges, statements, seen, unknownKey, unknownRoute } = readData('traffic.json');

const routeOf = (method, path) => `${method} ${path.replace(/\?.*/, '').replace(/[\da-f-]{36}/, ':id')}`;
const routes = new Set(exchanges.map(({ method, path }) => routeOf(method, path)));
const replyOf = ({ status, reply }) => Response.json(reply, { status });

/** These differ from run to run. What was signed is compared on its own. */
const loosely = (body) =>
  JSON.parse(JSON.stringify(body), (key, value) =>
    key === 'idempotencyKey' || key === 'signature' ? expect.any(String) : value,
  );

/** Replies in the recorded order, and as the release does to a route or a key that it does not know. */
function releasedVerifier() {
  const [left, sent] = [[...exchanges], []];
  async function fetch(url, { method, headers, body }) {
    const { pathname, search } = new URL(url);
    if (!routes.has(routeOf(method, pathname))) return replyOf(unknownRoute);
    const own = Object.fromEntries(new Headers(headers));
    sent.push({ method, path: pathname + search, headers: own, body: body && JSON.parse(body) });
    return replyOf(left.shift());
  }
  return { fetch, sent };
}

test("today's client sends what the release understands, signs the same text, and tells the app the same", async () => {
  expect([unknownKey.status, unknownRoute.status]).toEqual([200, 404]);
  const { fetch, sent } = releasedVerifier();
  const app = await runApp({ createStepUp, createVerifierClient }, fetch);
  await app.leave();

  expect(sent).toMatchObject(
    exchanges.map(({ method, path, body }) => ({ method, path, body: body && loosely(body) })),
  );
  // A new header would be missing from a host's CORS list.
  expect(sent.map(({ headers }) => headers)).toEqual(exchanges.map(({ headers }) => headers));
  expect(app.statements).toEqual(statements);
  expect(app.seen).toMatchObject(seen);
});
