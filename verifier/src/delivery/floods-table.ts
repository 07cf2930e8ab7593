import { sql } from 'kysely';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import { type ErasureFence, userErased } from '../storage/erasure-fence.js';
import type { FloodsTable } from './schema.js';

export type Pair = Pick<FloodsTable, 'user_key' | 'enterprise_key'>;

const table = 'stepup_floods';

/** The limit on pushes from one enterprise to one person. */
export class Floods {
  readonly #db: Database;
  readonly #dialect: Dialect;
  readonly #fence: ErasureFence;

  constructor(db: Database, dialect: Dialect, fence: ErasureFence) {
    this.#db = db;
    this.#dialect = dialect;
    this.#fence = fence;
  }

  /**
   * Takes a place in the window for this request, or resolves why there is none. A retry keeps its place, and
   * needs a new one where that has lapsed. It must run in a transaction.
   */
  async admit(
    pair: Pair,
    id: string,
    now: number,
    limit: { readonly pushes: number; readonly windowMs: number },
  ): Promise<'muted' | 'flood' | undefined> {
    const held = await this.#hold(pair);
    if (held.muted_until > now) return 'muted';
    const others = Object.entries<number>(JSON.parse(held.pushes)).filter(
      ([other, at]) => other !== id && at > now - limit.windowMs,
    );
    if (others.length >= limit.pushes) return 'flood';
    const pushes = JSON.stringify(Object.fromEntries([...others, [id, now]]));
    await this.#update(pair)
      .set({ pushes, expires_at: now + limit.windowMs })
      .execute();
    return undefined;
  }

  /** It must run in a transaction. */
  async mute(pair: Pair, until: number): Promise<void> {
    const { expires_at } = await this.#hold(pair);
    await this.#update(pair)
      .set({ muted_until: until, expires_at: Math.max(expires_at, until) })
      .execute();
  }

  /** A mute stays. */
  async forgetPushes(pair: Pair): Promise<void> {
    await this.#update(pair).set({ pushes: '{}' }).execute();
  }

  /** Resolves how many it deleted. */
  async pruneSome(now: number, count: number): Promise<number> {
    const lapsed = this.#db
      .selectFrom(table)
      .select(['user_key', 'enterprise_key'])
      .where('expires_at', '<=', now);
    if (!(await lapsed.limit(1).executeTakeFirst())) return 0;
    const prune = this.#db
      .deleteFrom(table)
      .where(sql<boolean>`(user_key, enterprise_key) in ${batchOf(lapsed, count, this.#dialect)}`);
    return Number((await prune.executeTakeFirst()).numDeletedRows);
  }

  #hold(pair: Pair) {
    return this.#fence
      .insert(this.#db, table, { ...pair, pushes: '{}', muted_until: 0, expires_at: 0 })
      .onConflict((conflict) =>
        conflict.columns(['user_key', 'enterprise_key']).doUpdateSet({ user_key: pair.user_key }),
      )
      .returning(['pushes', 'muted_until', 'expires_at'])
      .executeTakeFirstOrThrow(userErased);
  }

  #update({ user_key, enterprise_key }: Pair) {
    return this.#db
      .updateTable(table)
      .where('user_key', '=', user_key)
      .where('enterprise_key', '=', enterprise_key);
  }
}
