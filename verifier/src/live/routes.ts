import * as z from 'zod';
import { get } from '../http/device-route.js';
import type { Routes } from '../http/route.js';
import { count } from '../requests/queries.js';

const query = z.object({ since: z.string().max(100).optional(), waitMs: count.optional() });

const replyOf = (changed: boolean) => ({ changed });

export const liveRoutes: Routes = {
  device: [
    get('/device/changes', query, ({ context, caller }, { since = '', waitMs = 0 }) =>
      context.live.waitForInbox(caller.key, since, waitMs, caller.request.signal).then(replyOf),
    ),
  ],
};
