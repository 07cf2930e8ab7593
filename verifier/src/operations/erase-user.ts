import { revokeCredential } from '../enrolment/credentials.js';
import { hasEnded, isActive, table } from '../requests/conditions.js';
import type { Context } from '../runtime/context.js';
import { keyOf } from '../storage/key.js';

/** Every other table with a `user_key`, as a test checks. */
const smallTables = ['stepup_credentials', 'stepup_tickets', 'stepup_tallies', 'stepup_floods'] as const;
const batch = 500;

/** In steps that each keep within a statement's deadline. Credentials and pending requests go first. */
export async function eraseUser(context: Context, id: string): Promise<void> {
  const { store, live, log } = context;
  const key = keyOf(id);
  // This way a vendor that keeps the face hears of it.
  await revokeCredential(context, { id, key }, { kind: 'face' });
  const clearSmallTables = async () => {
    for (const name of smallTables) await store.db.deleteFrom(name).where('user_key', '=', key).execute();
  };
  await clearSmallTables();
  // One at a time, because each has an index of its own.
  for (const state of [isActive, hasEnded]) {
    const some = store.db
      .selectFrom(table)
      .select('seq')
      .where('user_key', '=', key)
      .where(state)
      .limit(batch);
    for (let count = batch; count > 0; ) {
      const rows = await store.db.deleteFrom(table).where('seq', 'in', some).returning('id').execute();
      live.changed(
        key,
        rows.map((row) => row.id),
      );
      count = rows.length;
    }
  }
  // Again, for what a tap or a push in progress wrote meanwhile.
  await clearSmallTables();
  log({ level: 'info', event: 'erased', userId: id });
}
