import type { BaseDb, Database, Dialect } from './database.js';
import { ErasureFence } from './erasure-fence.js';
import { Tickets } from './tickets.js';

/**
 * The database as one piece of work sees it, such as one HTTP request. It adds no row for a user who was erased
 * since that work began, and throws `UserErased`. Features get theirs with each call, and keep none.
 */
export class Store implements Database {
  readonly db: BaseDb;
  readonly dialect: Dialect;
  readonly fence: ErasureFence;
  readonly tickets: Tickets;

  private constructor(db: BaseDb, dialect: Dialect, fence: ErasureFence) {
    this.db = db;
    this.dialect = dialect;
    this.fence = fence;
    this.tickets = new Tickets(this, fence);
  }

  static forWorkSince({ db, dialect }: Database, startedAt: number): Store {
    return new Store(db, dialect, new ErasureFence(startedAt));
  }

  /** `work` must use only the store that it is given, and never call the host: SQLite has one connection. */
  transaction<T>(work: (transaction: Store) => Promise<T>): Promise<T> {
    return this.db.transaction().execute((db) => work(new Store(db, this.dialect, this.fence)));
  }
}
