import { serve } from '@hono/node-server';
import { DefaultQueryExecutor } from 'kysely';
import { createVerifier } from 'stepup-verifier';
import { optionsFor, type Stats } from './server.js';

let queries = 0;
const { executeQuery } = DefaultQueryExecutor.prototype;
DefaultQueryExecutor.prototype.executeQuery = function (query) {
  queries += 1;
  return Reflect.apply(executeQuery, this, [query]);
};

const verifier = await createVerifier(optionsFor(process.argv[2] as string));
serve({ fetch: verifier.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port));
process.on('message', async () => {
  const { waiting } = await verifier.metrics();
  gc?.();
  process.send?.({ queries, waiting, residentBytes: process.memoryUsage.rss() } satisfies Stats);
});
process.on('disconnect', () => process.exit());
