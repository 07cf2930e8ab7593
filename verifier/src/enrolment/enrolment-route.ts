import type * as z from 'zod';
import { type BodyLimit, post } from '../http/device-route.js';
import type { Route } from '../http/route.js';
import { once } from '../proofs/once.js';
import { requestId } from '../proofs/tap.js';
import type { Caller, Context } from '../runtime/context.js';

/** A call of an enrolment. It is judged once, so that a copy neither counts as a guess nor finds its code spent. */
export const enrolmentRoute = <Input extends z.ZodObject>(
  path: string,
  input: Input,
  handle: (context: Context, user: Caller, body: z.output<Input>) => Promise<object>,
  limit?: BodyLimit,
): Route =>
  post(
    path,
    input.extend({ requestId }) as z.ZodType as z.ZodType<z.output<Input> & { requestId?: string }>,
    (context, user, body) =>
      once(context, { binding: { user: user.key }, route: path, requestId: body.requestId }, () =>
        handle(context, user, body),
      ),
    limit,
  );
