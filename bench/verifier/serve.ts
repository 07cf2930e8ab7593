import { serve } from '@hono/node-server';
import { createVerifier } from 'stepup-verifier';
import { buildVerifierOptions, onQuery, type Stats } from './server.js';

let queries = 0;
onQuery(() => queries++);

const verifier = await createVerifier(buildVerifierOptions(process.argv[2] as string));
serve({ fetch: verifier.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port));
process.on('message', async () => {
  const { waiting } = await verifier.metrics();
  gc?.();
  const { rss, heapUsed } = process.memoryUsage();
  process.send?.({ queries, waiting, residentBytes: rss, heapBytes: heapUsed } satisfies Stats);
});
process.on('disconnect', () => process.exit());
