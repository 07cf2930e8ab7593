import * as z from 'zod';
import { get } from '../http/device-route.js';
import type { Routes } from '../http/route.js';
import { count } from '../requests/queries.js';

const query = z.object({ since: z.string().max(100).optional(), waitMs: count.optional() });

export const liveRoutes: Routes = {
  device: [
    get('/device/changes', query, async ({ context, caller }, { since = '', waitMs = 0 }) => ({
      changed: await context.live.waitForInbox(caller.key, since, waitMs, caller.request.signal),
    })),
  ],
};
