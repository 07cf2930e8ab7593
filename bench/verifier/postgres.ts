import { randomUUID } from 'node:crypto';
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

  spy(note) {
    const { query } = pg.Client.prototype;
    function noting(this: pg.Client, text: string, values: unknown[] = []) {
      note([text, values]);
      return Reflect.apply(query, this, [text, values]);
    }
    Object.assign(pg.Client.prototype, { query: noting });
    return () => Object.assign(pg.Client.prototype, { query });
  },

  /** All the clients at once, on a pool as large as the verifier's. */
  openBare(connectionString) {
    const pool = new pg.Pool({ connectionString });
    async function run(script: Script): Promise<void> {
      for (const [text, values] of script)
        if (!(await pool.query(text, values)).rowCount) throw new Error(`It found nothing: ${text}`);
    }
    return { close: () => pool.end(), replay: (scripts) => Promise.all(scripts.map(run)) };
  },
};
