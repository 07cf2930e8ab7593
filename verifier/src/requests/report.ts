import * as z from 'zod';
import { post } from '../http/device-route.js';
import { assertPending, findOwn } from '../proofs/tap.js';
import { endRequest } from './end-request.js';

/** "This was not me." It needs no proof, because it can approve nothing. */
export const reportRoute = post(
  '/device/notifications/:id/report',
  z.object({}),
  async (context, user, _, id) => {
    if (await endRequest(context, user, id, 'reported')) return {};
    const notification = await findOwn(context, user, id);
    if (notification.cancel_reason !== 'reported') assertPending(notification);
    return {};
  },
);
