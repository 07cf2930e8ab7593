import type { Context } from '../runtime/context.js';
import { checkDatabase } from '../storage/check.js';
import { Outage, reportOutage } from '../storage/outage.js';
import type { Routes } from './route.js';

/** Sooner than a query's own deadline, since a load balancer waits only a few seconds. */
const patienceMs = 3000;

/** Anybody may ask, so all who ask at once share one query. */
const running = new WeakMap<Context, Promise<void>>();

function check(context: Context): Promise<void> {
  const query = checkDatabase(context.store);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Outage(`No reply in ${patienceMs} ms.`)), patienceMs);
    query
      .finally(() => {
        clearTimeout(timer);
        running.delete(context);
      })
      .then(resolve, reject);
  });
}

async function health({ context }: { context: Context }): Promise<object> {
  if (!running.has(context)) running.set(context, check(context));
  await running.get(context)?.catch((error) => {
    throw reportOutage(context.log, error);
  });
  return { ok: true };
}

export const healthRoutes: Routes = { open: [{ method: 'GET', path: '/health', handle: health }] };
