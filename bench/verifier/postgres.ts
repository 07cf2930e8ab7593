import { randomUUID } from 'node:crypto';
import { mock } from 'node:test';
import pg from 'pg';
import type { Backend, Script } from './throughput.js';

const schemas: string[] = [];

export async function query(location: string, text: string) {
  const client = new pg.Client(location);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

export async function dropSchemas(): Promise<void> {
  for (const schema of schemas) await query(process.env.DATABASE_URL ?? '', `drop schema ${schema} cascade`);
}

/** Counts the statements that this process sends while `work` runs. */
export async function countStatementsDuring(work: () => Promise<void>): Promise<number> {
  const spy = mock.method(pg.Client.prototype, 'query');
  await work();
  spy.mock.restore();
  return spy.mock.callCount();
}

export const postgres: Backend = {
  name: 'PostgreSQL',

  async create(name) {
    const url = new URL(process.env.DATABASE_URL ?? '');
    const schema = `bench_${name}_${randomUUID().slice(0, 8)}`;
    await query(url.href, `create schema ${schema}`);
    schemas.push(schema);
    url.searchParams.set('options', `-c search_path=${schema}`);
    return url.href;
  },

  /** Runs all the clients' scripts at once, on a pool as large as the verifier's, and as named statements too. */
  openDriver(connectionString) {
    const pool = new pg.Pool({ connectionString });
    const names = new Map<string, string>();
    async function run(script: Script): Promise<void> {
      for (const [text, values] of script) {
        const name = names.get(text) ?? `statement_${names.size}`;
        names.set(text, name);
        if (!(await pool.query({ name, text }, values)).rowCount)
          throw new Error(`It found nothing: ${text}`);
      }
    }
    return { close: () => pool.end(), replay: (scripts) => Promise.all(scripts.map(run)) };
  },
};
