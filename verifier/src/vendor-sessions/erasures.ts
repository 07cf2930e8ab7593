import { type SqlBool, sql } from 'kysely';
import type { Revocations } from '../credentials/revocations.js';
import type { Runtime } from '../runtime/runtime.js';
import { type Database, withTables } from '../storage/database.js';
import { type Key, toKey } from '../storage/key.js';
import { LeasedQueue } from '../storage/leased-queue.js';
import type { Store } from '../storage/store.js';
import type { SessionProvider } from './provider.js';
import { parseVendorFace, type VendorFace } from './vendor-face.js';

/** Faces that a vendor has still to delete. No row names a user, so it can outlive `eraseUser`. */
interface ErasuresTable {
  face_id: string;
  provider_key: Key;
  due_at: number;
  tries: number;
}

const table = 'stepup_erasures';
const withErasures = withTables<{ [table]: ErasuresTable }>;
const batchSize = 10;
const [firstWaitMs, maxWaitMs] = [10_000, 3_600_000];

const isHeldBy = (provider: SessionProvider) => sql<SqlBool>`provider_key = ${toKey(provider.id)}`;

export async function scheduleErasure(store: Store, face: VendorFace, dueAt: number): Promise<void> {
  await withErasures(store)
    .insertInto(table)
    .values({ face_id: face.faceId, provider_key: toKey(face.providerId), due_at: dueAt, tries: 0 })
    .execute();
}

/** Resolves false where the vendor may have been asked already. */
export async function cancelErasure(store: Store, { faceId }: VendorFace): Promise<boolean> {
  const waiting = withErasures(store).deleteFrom(table).where('face_id', '=', faceId).where('tries', '=', 0);
  return (await waiting.executeTakeFirst()).numDeletedRows > 0;
}

/** How many deleted faces a vendor may still hold, also those of a provider that is no longer set. */
export async function countErasures(database: Database): Promise<number> {
  const { count } = await withErasures(database)
    .selectFrom(table)
    .select(({ fn }) => fn.countAll().as('count'))
    .where((row) => row.or([row('due_at', '<=', Date.now()), row('tries', '>', 0)]))
    .executeTakeFirstOrThrow();
  return Number(count);
}

interface ErasureDependencies extends Runtime {
  readonly database: Database;
  readonly revocations: Revocations;
  readonly provider: SessionProvider | undefined;
}

/** Has the vendor delete each face that was deleted here. A face stays queued until the vendor has confirmed it. */
export class VendorErasures {
  readonly #deps: ErasureDependencies;
  readonly #jobs: LeasedQueue<ErasuresTable>;

  constructor(deps: ErasureDependencies) {
    this.#deps = deps;
    this.#jobs = new LeasedQueue(deps.database, {
      table,
      primaryKey: 'face_id',
      id: 'face_id',
      dueAt: 'due_at',
      tries: 'tries',
      columns: ['face_id', 'tries'],
    });
    // The erasure is queued in the deletion's own transaction, so that no crash can fall between the two.
    deps.revocations.deleting.subscribe(({ transaction, credential }) => {
      const face = parseVendorFace(credential);
      return face && scheduleErasure(transaction, face, 0);
    });
    deps.revocations.faceDeleted.subscribe((credential) => this.#eraseDeleted(parseVendorFace(credential)));
  }

  /** Asks the vendor to delete some of the faces that are due. It never rejects. */
  async eraseDue(): Promise<void> {
    const { provider, tasks } = this.#deps;
    if (!provider) return;
    const erasing = this.#jobs.track(this.#eraseBatch(provider));
    tasks.track('erasure-failed', erasing);
    await erasing.catch(() => {});
  }

  /** Resolves once the vendor has been asked to delete every face that is due. */
  async drain(signal: AbortSignal): Promise<void> {
    const { provider } = this.#deps;
    if (provider)
      await this.#jobs.drain(
        () => isHeldBy(provider),
        () => this.#eraseBatch(provider),
        signal,
      );
  }

  /**
   * Erases a face that can no longer be saved. It never rejects, and the scheduled erasure stays, because the session
   * may still bring the vendor a face.
   */
  async eraseEarly({ faceId, providerId }: VendorFace): Promise<void> {
    if (this.#deps.provider?.id === providerId) await this.#askVendor(faceId).catch(() => {});
  }

  async #eraseDeleted(face: VendorFace | undefined): Promise<void> {
    if (!face) return;
    const { faceId, providerId: provider } = face;
    if (provider === this.#deps.provider?.id) await this.eraseDue();
    else this.#deps.log({ level: 'error', event: 'erasure-needs-provider', provider, faceId });
  }

  async #eraseBatch(provider: SessionProvider): Promise<void> {
    const [now, isOwn] = [Date.now(), isHeldBy(provider)];
    if (!(await this.#jobs.hasDue(isOwn, now))) return;
    const leasedUntil = now + this.#deps.hooks.timeoutMs + firstWaitMs;
    const rows = await this.#jobs.claim(isOwn, now, leasedUntil, batchSize);
    await Promise.all(rows.map((row) => this.#erase(provider, row)));
  }

  async #erase(provider: SessionProvider, { face_id: faceId, tries }: ErasuresTable): Promise<void> {
    const { database, log } = this.#deps;
    try {
      await this.#askVendor(faceId);
    } catch {
      const retryInMs = Math.min(firstWaitMs * 2 ** (tries - 1), maxWaitMs);
      log({ level: 'error', event: 'erasure-failed', provider: provider.id, faceId, tries, retryInMs });
      return this.#jobs.fail(faceId, tries, Date.now() + retryInMs);
    }
    await withErasures(database).deleteFrom(table).where('face_id', '=', faceId).execute();
    if (provider.erase) log({ level: 'info', event: 'erased-at-vendor', provider: provider.id, faceId });
  }

  #askVendor(faceId: string) {
    const { hooks, provider } = this.#deps;
    return hooks.call('provider.erase', (signal) => provider?.erase?.({ faceId, signal }));
  }
}
