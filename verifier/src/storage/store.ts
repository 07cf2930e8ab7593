import { Floods } from '../delivery/floods-table.js';
import { Outbox } from '../delivery/outbox.js';
import { PushQueue } from '../delivery/push-queue.js';
import { Credentials } from '../enrolment/credentials-table.js';
import { Counts } from '../locks/counts-table.js';
import { Tickets } from '../proofs/tickets-table.js';
import { Notifications } from '../requests/notifications-table.js';
import type { Database, Dialect } from './database.js';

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

  constructor(db: Database, dialect: Dialect) {
    this.notifications = new Notifications(db, dialect);
    this.outbox = new Outbox(db, dialect);
    this.pushes = new PushQueue(db, dialect);
    this.floods = new Floods(db, dialect);
    this.tickets = new Tickets(db, dialect);
    this.credentials = new Credentials(db);
    this.counts = new Counts(db);
    this.db = db;
    this.dialect = dialect;
  }

  /** `work` must use only the store that it is given, and never call the host: SQLite has one connection. */
  transaction<T>(work: (store: Store) => Promise<T>): Promise<T> {
    return this.db.transaction().execute((db) => work(new Store(db, this.dialect)));
  }

  close(): Promise<void> {
    return this.db.destroy();
  }
}
