import { PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { type DriverOptions, type Outage, reportOutage } from './outage.js';
import { sendQuery } from './postgres-statements.js';

/**
 * The SQLSTATEs that blame the server: connection (08), resources (53), an operator or a timeout (57), the system
 * (58), a standby after a failover, an abandoned transaction, a deadlock or conflict, and a lock that was not granted.
 */
const outageCodes = /^(08|53|57|58|25006|25P03|40001|40P01|55P03)/;
const isOutage = (error: unknown) =>
  !(error instanceof pg.DatabaseError) || outageCodes.test(error.code ?? '');

const closeTimeoutMs = 1000;

/** pg has these members, but its types leave them out. */
type Client = pg.PoolClient & pg.Client & { processID: number; secretKey: number };
type Connection = pg.Connection & {
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: number, secretKey: number): void;
};

/** A backend that waits for a lock does not notice that its client left, and would keep its place on the server. */
function cancelQuery({ host, port, processID, secretKey }: Client): void {
  const connection = new pg.Connection() as Connection;
  const timer = setTimeout(() => connection.stream.destroy(), closeTimeoutMs);
  connection.on('error', () => {}).on('end', () => clearTimeout(timer));
  connection.on('connect', () => connection.cancel(processID, secretKey));
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
}

/**
 * pg's pool, with a deadline on every statement. The deadline is kept here, because a silent server enforces none,
 * and a connection that missed it is destroyed, where pg's `query_timeout` would hand it to the next request.
 */
class DeadlinePool implements PostgresPool {
  readonly #pool: pg.Pool;
  readonly #options: DriverOptions;
  /** Every connection whose socket is open, those that the pool is closing included. */
  readonly #open = new Set<Client>();
  readonly #inUse = new Set<Client>();

  constructor(connectionString: string, options: DriverOptions) {
    // Our bigints are times and counts, which a number holds exactly. The host's own pools keep their parsers.
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.#options = options;
    this.#pool = new pg.Pool({
      connectionString,
      types,
      connectionTimeoutMillis: options.timeoutMs(),
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    // Without the `error` listeners a dropped connection, idle or in use, would end the process.
    this.#pool.on('error', ({ message }) =>
      options.log({ level: 'warn', event: 'database-disconnected', error: message }),
    );
    this.#pool.on('connect', (client) => {
      this.#open.add(client as Client);
      client.on('error', () => {}).on('end', () => this.#open.delete(client as Client));
    });
  }

  async connect(): Promise<PostgresPoolClient> {
    const client = (await this.#pool.connect().catch((error) => {
      throw reportOutage(this.#options.log, error);
    })) as Client;
    this.#inUse.add(client);
    let outage: Outage | undefined;

    const query = async (text: string, values: readonly unknown[]) => {
      // The server rolls back when the connection goes.
      if (outage && text === 'rollback') return { command: 'ROLLBACK', rows: [] };
      if (outage) throw outage;
      try {
        return await this.#send(client, text, values);
      } catch (error) {
        if (!isOutage(error)) throw error;
        outage = reportOutage(this.#options.log, error);
        throw outage;
      }
    };
    return {
      query: query as PostgresPoolClient['query'],
      release: () => {
        this.#inUse.delete(client);
        if (outage) client.connection.stream.destroy();
        client.release(outage !== undefined);
      },
    };
  }

  /** Destroys the connections of a server that does not acknowledge their closing. */
  async end(): Promise<void> {
    this.#pool.end().catch(() => {});
    const timer = setTimeout(() => {
      for (const client of this.#open) client.connection.stream.destroy();
    }, closeTimeoutMs);
    await Promise.all([...this.#open].map((client) => new Promise((ended) => client.once('end', ended))));
    clearTimeout(timer);
  }

  #send(client: Client, text: string, values: readonly unknown[]): Promise<object> {
    const timeoutMs = this.#options.timeoutMs();
    // The server, too, must give up on a transaction whose client fell silent, or its rows stay locked for hours.
    // As a local setting this passes through PgBouncer, which refuses one in the URL.
    const sent =
      text === 'begin'
        ? client
            .query(`begin; set local idle_in_transaction_session_timeout = ${timeoutMs}`)
            .then(() => ({ command: 'BEGIN', rows: [] }))
        : sendQuery(client, text, values as unknown[]);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(new Error(`PostgreSQL gave no reply in ${timeoutMs} ms.`));
        cancelQuery(client);
        this.#dropIdle();
      }, timeoutMs);
      sent.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  /** When one connection stops replying, the idle ones usually have too, and each would make a request time out. */
  #dropIdle(): void {
    for (const client of this.#open) {
      if (!this.#inUse.has(client)) client.connection.stream.destroy(new Error('Dropped after a timeout.'));
    }
  }
}

export const createPostgresDialect = (connectionString: string, options: DriverOptions) =>
  new PostgresDialect({ pool: new DeadlinePool(connectionString, options) });
