import { AsyncLocalStorage } from 'node:async_hooks';
import { compareRates, reportAtLeast, warmUps } from './compare.js';
import {
  onQuery,
  runConcurrently,
  runCycle,
  type Send,
  spawnVerifier,
  withInProcessVerifier,
} from './server.js';

export type Script = [text: string, values: unknown[]][];

export interface Backend {
  readonly name: string;
  /** Resolves the location of an empty database. */
  create(name: string): Promise<string>;
  /** Opens the database driver directly, without the verifier. `replay` takes one script for each client. */
  openDriver(location: string): { replay(scripts: Script[]): Promise<unknown>; close(): Promise<void> };
}

const [rounds, clients, cyclesEach] = [7, 16, 50];

async function runCycles(send: Send, client: number): Promise<void> {
  for (let done = 0; done < cyclesEach; done++) await runCycle(send, `user-${client}`);
}

/** Records the exact statements and values that the verifier runs, for each round and client. */
async function recordStatements(location: string): Promise<Script[][]> {
  const recorded: Script[][] = [];
  // Housekeeping runs outside any client's context, so it is left out.
  const current = new AsyncLocalStorage<Script>();
  const stop = onQuery(({ sql, parameters }) => current.getStore()?.push([sql, [...parameters]]));
  await withInProcessVerifier(location, async (send) => {
    async function recordClient(index: number): Promise<Script> {
      const script: Script = [];
      await current.run(script, () => runCycles(send, index));
      return script;
    }
    while (recorded.length < warmUps + rounds) recorded.push(await runConcurrently(clients, recordClient));
  });
  stop();
  current.disable();
  return recorded;
}

/** Compares cycles of create, list and answer over HTTP with running only their SQL. */
export async function reportThroughput(backend: Backend): Promise<void> {
  const recorded = await recordStatements(await backend.create('recorded'));
  const statements = (recorded[0]?.[0]?.length ?? 0) / cyclesEach;
  const location = await backend.create('bare');
  await withInProcessVerifier(location, async () => {});
  const driver = backend.openDriver(location);
  const server = await spawnVerifier(await backend.create('served'));
  console.log(`${backend.name}, cycles of ${statements} statements`);
  const [bare = 0, served = 0] = await compareRates(
    [
      { name: 'As bare SQL', run: () => driver.replay(recorded.shift() ?? []) },
      {
        name: 'Over HTTP',
        server,
        run: () => runConcurrently(clients, (index) => runCycles(server.send, index)),
      },
    ],
    rounds,
    clients * cyclesEach,
  );
  await server.stop();
  await driver.close();
  reportAtLeast('Cycles a second against the bare SQL', served / bare, 0.6);
}
