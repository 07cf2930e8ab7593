// Serves a verifier. Its arguments are the database, and a released commit or `today`.
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { listenForParent } from './child.js';
import { buildVerifierOptions, onQuery } from './server.js';

const [database = '', release] = process.argv.slice(2);
// The tests' files have no types, so the compiler must not follow this import.
const { importEntry } = await import(
  new URL('../../verifier/test/released/load-release.js', import.meta.url).href
);
const { createVerifier }: typeof import('stepup-verifier') = await importEntry(release, 'stepup-verifier');

let queries = 0;
onQuery(() => queries++);

const verifier = await createVerifier(buildVerifierOptions(database));
listenForParent(createServer(getRequestListener(verifier.fetch)), async () => ({
  queries,
  waiting: (await verifier.metrics()).waiting,
}));
