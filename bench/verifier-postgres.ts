// The built verifier on PostgreSQL: its cost beside its own SQL, a level-3 approval, and a watch across instances.
import { spawnSync } from 'node:child_process';
import { level3 } from './verifier/level3.js';
import { dropSchemas, postgres } from './verifier/postgres.js';
import { spawnVerifier } from './verifier/server.js';
import { throughput } from './verifier/throughput.js';
import { watchLatency } from './verifier/watch-latency.js';

if (!process.env.DATABASE_URL) {
  const again = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  process.exit(spawnSync('scripts/with-postgres.sh', again, { stdio: 'inherit' }).status ?? 1);
}

try {
  await throughput(postgres);
  await level3();
  const location = await postgres.create('pair');
  const [sender, receiver] = await Promise.all([spawnVerifier(location), spawnVerifier(location)]);
  const { measure, ratio } = await watchLatency(sender, receiver);
  console.log(`${measure}, across two instances: ${ratio.toFixed(2)} times`);
  await Promise.all([sender.stop(), receiver.stop()]);
} finally {
  await dropSchemas();
}
