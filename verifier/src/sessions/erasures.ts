import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { batchOf } from '../storage/batch.js';
import { keyOf } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import type { SessionTables } from './schema.js';
import { type VendorFace, vendorFaceOf } from './vendor-face.js';

const table = 'stepup_erasures';
const atOnce = 10;
const [firstWaitMs, longestWaitMs] = [10_000, 3_600_000];

const dbOf = ({ db }: Store) => db.withTables<SessionTables>();

export async function scheduleErasure(store: Store, face: VendorFace, dueAt: number): Promise<void> {
  await dbOf(store)
    .insertInto(table)
    .values({ face_id: face.faceId, provider_key: keyOf(face.providerId), due_at: dueAt, tries: 0 })
    .execute();
}

/** Call it in the transaction that deletes the credential, so that no crash can fall between the two. */
export async function queueErasure(store: Store, removed: Parameters<typeof vendorFaceOf>[0]): Promise<void> {
  const face = vendorFaceOf(removed);
  if (face) await scheduleErasure(store, face, 0);
}

/** False where the vendor may have been asked already. */
export async function cancelErasure(store: Store, { faceId }: VendorFace): Promise<boolean> {
  const waiting = dbOf(store).deleteFrom(table).where('face_id', '=', faceId).where('tries', '=', 0);
  return (await waiting.executeTakeFirst()).numDeletedRows > 0;
}

/** How many deleted faces a vendor may still hold, also those of a provider that is no longer set. */
export async function countErasures(store: Store): Promise<number> {
  const { count } = await dbOf(store)
    .selectFrom(table)
    .select(({ fn }) => fn.countAll().as('count'))
    .where((row) => row.or([row('due_at', '<=', Date.now()), row('tries', '>', 0)]))
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** Asks the vendor to delete some of the faces that are due. Each stays queued until the vendor has confirmed it. */
export async function eraseDue(context: Context): Promise<void> {
  const { settings, store, log } = context;
  const provider = settings.livenessSessions?.provider;
  if (!provider) return;
  const db = dbOf(store);
  const now = Date.now();
  const due = db
    .selectFrom(table)
    .select('face_id')
    .where('provider_key', '=', keyOf(provider.id))
    .where('due_at', '<=', now)
    .orderBy('due_at');
  if (!(await due.limit(1).executeTakeFirst())) return;

  // Moving the time on keeps other instances off, and brings the row back if this one dies.
  const claimed = await db
    .updateTable(table)
    .set((row) => ({
      due_at: now + settings.limits.hookTimeoutMs + firstWaitMs,
      tries: row('tries', '+', 1),
    }))
    .where('face_id', 'in', batchOf(due, atOnce, store.dialect))
    .returning(['face_id', 'tries'])
    .execute();

  const erase = async ({ face_id: faceId, tries }: (typeof claimed)[number]) => {
    try {
      await callHook(context, 'provider.erase', (signal) => provider.erase?.({ faceId, signal }));
    } catch {
      const retryInMs = Math.min(firstWaitMs * 2 ** (tries - 1), longestWaitMs);
      log({ level: 'error', event: 'erasure-failed', provider: provider.id, faceId, tries, retryInMs });
      const later = db.updateTable(table).set({ due_at: Date.now() + retryInMs });
      await later.where('face_id', '=', faceId).execute();
      return;
    }
    await db.deleteFrom(table).where('face_id', '=', faceId).execute();
    if (provider.erase) log({ level: 'info', event: 'erased-at-vendor', provider: provider.id, faceId });
  };
  await Promise.all(claimed.map(erase));
}

/** Call it once a credential's deletion is committed. It never rejects: the deletion stands, and is retried. */
export async function eraseAtVendor(context: Context, removed: Parameters<typeof vendorFaceOf>[0]) {
  const face = vendorFaceOf(removed);
  if (!face) return;
  const { faceId, providerId: provider } = face;
  if (provider !== context.settings.livenessSessions?.provider.id) {
    context.log({ level: 'error', event: 'erasure-needs-provider', provider, faceId });
    return;
  }
  const erasing = eraseDue(context);
  context.tasks.track('erasure-failed', erasing);
  await erasing.catch(() => {});
}

/**
 * For a face that can no longer be saved. It never rejects, and the scheduled erasure stays, because the session may
 * still bring the vendor a face.
 */
export async function eraseEarly(context: Context, { faceId, providerId }: VendorFace): Promise<void> {
  const provider = context.settings.livenessSessions?.provider;
  if (provider?.id !== providerId) return;
  await callHook(context, 'provider.erase', (signal) => provider.erase?.({ faceId, signal })).catch(() => {});
}
