import { Floods } from '../delivery/floods-table.js';
import { Outbox } from '../delivery/outbox.js';
import { PushQueue } from '../delivery/push-queue.js';
import { Credentials } from '../enrolment/credentials-table.js';
import { Counts } from '../locks/counts-table.js';
import { Tickets } from '../proofs/tickets-table.js';
import { Notifications } from '../requests/notifications-table.js';
import type { Database, Dialect } from './database.js';
import { ErasureFence } from './erasure-fence.js';

/** The tables, on both databases. A rule that two instances could race on is a condition inside one statement. */
export class Store {
  readonly notifications: Notifications;
  readonly outbox: Outbox;
  readonly pushes: PushQueue;
  readonly floods: Floods;
  readonly tickets: Tickets;
  readonly credentials: Credentials;
  readonly counts: Counts;
  readonly db: Database;
  readonly dialect: Dialect;
  readonly fence: ErasureFence;

  constructor(db: Database, dialect: Dialect, fence = new ErasureFence()) {
    this.notifications = new Notifications(db, dialect);
    this.outbox = new Outbox(db, dialect);
    this.pushes = new PushQueue(db, dialect);
    this.floods = new Floods(db, dialect, fence);
    this.tickets = new Tickets(db, dialect, fence);
    this.credentials = new Credentials(db, fence);
    this.counts = new Counts(db, fence);
    this.db = db;
    this.dialect = dialect;
    this.fence = fence;
  }

  /** The store for one piece of work. It adds no row for a user who was erased since, and throws `UserErased`. */
  forWorkSince(startedAt: number): Store {
    return new Store(this.db, this.dialect, new ErasureFence(startedAt));
  }

  /** `work` must use only the store that it is given, and never call the host: SQLite has one connection. */
  transaction<T>(work: (store: Store) => Promise<T>): Promise<T> {
    return this.db.transaction().execute((db) => work(new Store(db, this.dialect, this.fence)));
  }

  close(): Promise<void> {
    return this.db.destroy();
  }
}
