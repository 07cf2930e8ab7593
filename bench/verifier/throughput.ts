import { AsyncLocalStorage } from 'node:async_hooks';
import { race, report, timed } from '../support/report.js';
import { cycle, inProcess, onQuery, type Send, spawnVerifier, times } from './server.js';

export type Script = [text: string, values: unknown[]][];

export interface Backend {
  readonly name: string;
  /** Resolves the location of an empty database. */
  create(name: string): Promise<string>;
  /** The driver with nothing above it. `replay` takes one script for each client. */
  openBare(location: string): { replay(scripts: Script[]): Promise<unknown>; close(): Promise<void> };
}

const [rounds, warmUps, clients, cyclesEach] = [7, 3, 16, 50];

async function runCycles(send: Send, client: number): Promise<void> {
  for (let done = 0; done < cyclesEach; done++) await cycle(send, `user-${client}`);
}

/** For each round and client, the very statements and values that the verifier runs. */
async function record(location: string): Promise<Script[][]> {
  const recorded: Script[][] = [];
  // Housekeeping runs outside any client's context, so it is left out.
  const current = new AsyncLocalStorage<Script>();
  const stop = onQuery(({ sql, parameters }) => current.getStore()?.push([sql, [...parameters]]));
  await inProcess(location, async (send) => {
    async function client(index: number): Promise<Script> {
      const script: Script = [];
      await current.run(script, () => runCycles(send, index));
      return script;
    }
    while (recorded.length < warmUps + rounds) recorded.push(await times(clients, client));
  });
  stop();
  current.disable();
  return recorded;
}

/** Cycles of create, list and answer over HTTP, against their SQL alone. */
export async function throughput(backend: Backend): Promise<void> {
  const recorded = await record(await backend.create('recorded'));
  const statements = (recorded[0]?.[0]?.length ?? 0) / cyclesEach;
  const location = await backend.create('bare');
  await inProcess(location, async () => {});
  const bare = backend.openBare(location);
  const server = await spawnVerifier(await backend.create('served'));
  const [sqlMs = 0, httpMs = 0] = await race(rounds, [
    () => timed(() => bare.replay(recorded.shift() ?? [])),
    () => timed(() => times(clients, (index) => runCycles(server.send, index))),
  ]);
  await server.stop();
  await bare.close();
  const rate = (ms: number) => Math.round((clients * cyclesEach * 1000) / ms);
  console.log(
    `${backend.name}, cycles of ${statements} statements a second: ${rate(httpMs)} over HTTP, ${rate(sqlMs)} as bare SQL (${Math.round((100 * sqlMs) / httpMs)}%)`,
  );
  report('Time of a cycle against its bare SQL', httpMs / sqlMs, 'times', 2);
}
