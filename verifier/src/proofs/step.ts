import type * as z from 'zod';
import type { AuthLevel } from '../engine.js';
import { type BodyLimit, post } from '../http/device-route.js';
import type { Route } from '../http/route.js';
import type { Context } from '../runtime/context.js';
import { readTap, type Tap } from './tap.js';

/** A step in the proof of one level. */
export const step = <Body extends { action: string }>(
  name: string,
  level: AuthLevel,
  input: z.ZodType<Body>,
  handle: (context: Context, tap: Tap, body: Body) => Promise<object>,
  limit?: BodyLimit,
): Route =>
  post(
    `/device/notifications/:id/${name}`,
    input,
    async (context, user, body, id) =>
      handle(context, await readTap(context, user, id, body.action, level), body),
    limit,
  );
