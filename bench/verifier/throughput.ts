import { race, report, timed } from '../support/report.js';
import { cycle, inProcess, spawnVerifier, times } from './server.js';

export type Script = [text: string, values: unknown[]][];

export interface Backend {
  readonly name: string;
  /** Resolves the location of an empty database. */
  create(name: string): Promise<string>;
  /** Notes each statement that reaches the driver in this process. Returns the function that stops it. */
  spy(note: (statement: Script[number]) => void): () => void;
  /** The driver with nothing above it. `replay` takes one script for each client. */
  openBare(location: string): { replay(scripts: Script[]): Promise<unknown>; close(): Promise<void> };
}

const [rounds, warmUps, clients, cyclesEach] = [9, 3, 16, 50];

/** For each round and client, the very statements and values that the verifier runs. */
async function record({ create, spy }: Backend): Promise<Script[][]> {
  const scripts: Script[] = [];
  const stop = spy((statement) => scripts.at(-1)?.push(statement));
  await inProcess(await create('recorded'), async (send) => {
    while (scripts.length < (warmUps + rounds) * clients) {
      scripts.push([]);
      for (let done = 0; done < cyclesEach; done++) await cycle(send, `user-${scripts.length % clients}`);
    }
  });
  stop();
  // Housekeeping's statements are the rare ones. They would slow the bare side.
  const own = scripts.map((script) =>
    script.filter(([text]) => script.filter(([other]) => other === text).length >= cyclesEach),
  );
  return Array.from({ length: warmUps + rounds }, () => own.splice(0, clients));
}

/** Cycles of create, list and answer over HTTP, against their SQL alone. */
export async function throughput(backend: Backend): Promise<void> {
  const recorded = await record(backend);
  const statements = (recorded[0]?.[0]?.length ?? 0) / cyclesEach;
  const location = await backend.create('bare');
  await inProcess(location, async () => {});
  const bare = backend.openBare(location);
  const server = await spawnVerifier(await backend.create('served'));
  async function client(index: number): Promise<void> {
    for (let done = 0; done < cyclesEach; done++) await cycle(server.send, `user-${index}`);
  }
  const [sqlMs = 0, httpMs = 0] = await race(rounds, [
    () => timed(() => bare.replay(recorded.shift() ?? [])),
    () => timed(() => times(clients, client)),
  ]);
  await server.stop();
  await bare.close();
  const rate = (ms: number) => Math.round((clients * cyclesEach * 1000) / ms);
  console.log(
    `${backend.name}, cycles of ${statements} statements a second: ${rate(httpMs)} over HTTP, ${rate(sqlMs)} as bare SQL (${Math.round((100 * sqlMs) / httpMs)}%)`,
  );
  report('Time of a cycle against its bare SQL', httpMs / sqlMs, 'times', 2);
}
