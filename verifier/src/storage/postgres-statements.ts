import type pg from 'pg';
import { statementNames } from './sql.js';

// Parsing and planning are about half of PostgreSQL's work for our queries, and a named statement skips both.

type Client = pg.ClientBase & { readonly processID: number };

interface Session {
  readonly isDirect: boolean;
  uses: number;
}

const sessions = new WeakMap<Client, Session>();

/** A plan that was made for a nearly empty table reads all of it, so no plan is kept while the table grows much. */
const maxUsesOfPlans = 500;

/**
 * A pooler such as PgBouncer may run each statement on another server connection, which would not know the name.
 * It shows itself by giving the client a made-up process id, since it must route cancellations itself.
 */
async function inspectSession(client: Client): Promise<Session> {
  const { rows } = await client.query('select pg_backend_pid() as pid');
  const session = { isDirect: rows[0].pid === client.processID, uses: 0 };
  sessions.set(client, session);
  return session;
}

/** Sends a query. One that `prepared` built is sent as a named statement, unless there is a pooler in between. */
export async function sendQuery(client: Client, text: string, values: unknown[]): Promise<object> {
  const name = statementNames.get(text);
  if (!name) return client.query(text, values);
  const session = sessions.get(client) ?? (await inspectSession(client));
  if (!session.isDirect) return client.query(text, values);
  session.uses += 1;
  if (session.uses % maxUsesOfPlans === 0) await client.query('discard plans');
  return client.query({ name, text }, values);
}
