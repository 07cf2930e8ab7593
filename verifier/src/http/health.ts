import * as z from 'zod';
import type { Log } from '../runtime/log.js';
import { withTimeout } from '../runtime/waiting.js';
import type { Database } from '../storage/database.js';
import { checkDatabase } from '../storage/open-database.js';
import { Outage, reportOutage } from '../storage/outage.js';
import { type Route, reply, route } from './route.js';

/** Shorter than a query's own deadline, since a load balancer waits only a few seconds. */
const timeoutMs = 3000;

export function createHealthRoute(database: Database, log: Log): Route {
  // Anybody may ask, so all who ask at once share one query.
  let running: Promise<void> | undefined;

  function check(): Promise<void> {
    const query = checkDatabase(database).finally(() => {
      running = undefined;
    });
    return withTimeout(query, timeoutMs, () => new Outage(`No reply in ${timeoutMs} ms.`));
  }

  return route('open', 'GET', '/health', {
    operationId: 'getHealth',
    summary:
      'Whether this instance can serve: it is not closing, and its database replies and is no standby.',
    reply: reply('It can.', { ok: z.literal(true) }),
    async handle() {
      running ??= check();
      await running.catch((error) => Promise.reject(reportOutage(log, error)));
      return { ok: true } as const;
    },
  });
}
