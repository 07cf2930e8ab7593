import { setTimeout as sleep } from 'node:timers/promises';
import { revokeCredential } from '../enrolment/credentials.js';
import { hasEnded, isActive, table } from '../requests/conditions.js';
import type { Caller, Context } from '../runtime/context.js';
import { abandonEnrolments } from '../sessions/enrol.js';
import { markErased } from '../storage/erasure-fence.js';
import { type Key, keyOf } from '../storage/key.js';

const batch = 500;

/** In steps that each keep within a statement's deadline. */
export async function eraseUser(context: Context, id: string): Promise<void> {
  const { settings, store, scrubber, log } = context;
  const user = { id, key: keyOf(id) };
  // The second pass stops the work that began during the first, and read a row that was still there.
  for (let pass = 1; pass <= 2; pass++) {
    await markErased(store, user.key, settings.limits.databaseTimeoutMs);
    await deleteRows(context, user);
  }
  await scrubber.rewriteFile();
  log({ level: 'info', event: 'erased', userId: id });
  // Work of the mark's own millisecond counts as older, so let the clock move on before the caller can begin any.
  await sleep(2);
}

/** Credentials and pending requests go first. */
async function deleteRows(context: Context, user: Pick<Caller, 'id' | 'key'>): Promise<void> {
  const { db } = context.store;
  // A face goes only this way, so that a vendor that keeps it hears of it.
  await revokeCredential(context, user, { kind: 'face' });
  await db
    .deleteFrom('stepup_credentials')
    .where('user_key', '=', user.key)
    .where('kind', '<>', 'face')
    .execute();
  await abandonEnrolments(context, user.key);
  for (const name of ['stepup_tickets', 'stepup_tallies', 'stepup_floods'] as const)
    await db.deleteFrom(name).where('user_key', '=', user.key).execute();
  await deleteRequests(context, user.key);
}

async function deleteRequests({ store: { db }, live, log }: Context, user: Key): Promise<void> {
  // One at a time, because each has an index of its own.
  for (const state of [isActive, hasEnded]) {
    const some = db.selectFrom(table).select('seq').where('user_key', '=', user).where(state).limit(batch);
    for (let count = batch; count > 0; ) {
      const rows = await db
        .deleteFrom(table)
        .where('seq', 'in', some)
        .returning(['id', 'callback_status'])
        .execute();
      for (const { id, callback_status } of rows) {
        if (callback_status === 'PENDING' || callback_status === 'FAILED')
          log({ level: 'warn', event: 'callback-erased', notificationId: id });
      }
      live.changed(
        user,
        rows.map(({ id }) => id),
      );
      count = rows.length;
    }
  }
}
