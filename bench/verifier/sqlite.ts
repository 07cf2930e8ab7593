import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync, type StatementSyncInstance } from '@photostructure/sqlite';
import { runCycle, withInProcessVerifier } from './server.js';
import type { Backend } from './throughput.js';

const folder = mkdtempSync(join(tmpdir(), 'stepup-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export const sqlite: Backend = {
  name: 'SQLite',
  create: async (name) => join(folder, `${name}.sqlite`),

  /** Runs prepared statements one after another, with the verifier's durability settings. */
  openDriver(path) {
    const db = new DatabaseSync(path);
    db.exec('pragma synchronous = full; pragma secure_delete = on');
    const statements = new Map<string, StatementSyncInstance>();
    return {
      close: async () => db.close(),
      async replay(scripts) {
        for (const [text, values] of scripts.flat()) {
          const statement = statements.get(text) ?? db.prepare(text);
          statements.set(text, statement);
          if (text.startsWith('select')) statement.all(...values);
          else if (!statement.run(...values).changes) throw new Error(`It changed nothing: ${text}`);
        }
      },
    };
  },
};

/**
 * Fills the table with copies of one real row, a tenth of them pending. `busy-user` has 10 of the pending rows, and
 * a tenth of all rows as history.
 */
export async function fillDatabase(path: string, size: number): Promise<void> {
  await withInProcessVerifier(path, (send) => runCycle(send, 'busy-user'));
  const db = new DatabaseSync(path);
  db.exec(`
    with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${size - 1})
    insert into stepup_notifications (id, enterprise_key, user_key, status, delivery_status, created_at,
      updated_at, expires_at, answer, request, search_text, change_mark)
    select lower(hex(randomblob(18))), enterprise_key,
      case when n % 10 = 1 or (n % 10 = 0 and n <= 100) then user_key else 'user-' || (n % 997) end,
      case when n % 10 = 0 then 'ACTIVE' else status end, delivery_status, created_at, updated_at, expires_at,
      case when n % 10 <> 0 then answer end, request, search_text, change_mark + n
    from numbers, (select * from stepup_notifications limit 1);
    pragma wal_checkpoint(truncate)`);
  db.close();
}
