// Measures the built verifier on PostgreSQL: its overhead over its own SQL, a level-3 approval, and a watch across
// two instances.
import { spawnSync } from 'node:child_process';
import { reportLevel3 } from './verifier/level3.js';
import { dropSchemas, postgres } from './verifier/postgres.js';
import { spawnVerifier } from './verifier/server.js';
import { reportThroughput } from './verifier/throughput.js';
import { measureWatchLatency } from './verifier/watch-latency.js';

if (!process.env.DATABASE_URL) {
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  process.exit(spawnSync('scripts/with-postgres.sh', command, { stdio: 'inherit' }).status ?? 1);
}

try {
  await reportThroughput(postgres);
  await reportLevel3();
  const location = await postgres.create('pair');
  const [sender, receiver] = await Promise.all([spawnVerifier(location), spawnVerifier(location)]);
  const { measure, ratio } = await measureWatchLatency(sender, receiver);
  console.log(`${measure}, across two instances: ${ratio.toFixed(2)} times`);
  await Promise.all([sender.stop(), receiver.stop()]);
} finally {
  await dropSchemas();
}
