import * as z from 'zod';
import type { AuthLevel } from '../engine.js';
import { type BodyLimit, post } from '../http/device-route.js';
import type { Route } from '../http/route.js';
import type { Context } from '../runtime/context.js';
import { assertNumber } from './number.js';
import { once } from './once.js';
import { readSignature } from './signature.js';
import { readTap, type Tap, type TapFields, tapFields } from './tap.js';
import { notingRefusal } from './tries.js';

export interface StepOptions<Body> {
  readonly limit?: BodyLimit;
  /** All the frames in a body, in the order in which the device signed them. */
  readonly framesOf?: (body: Body) => readonly Uint8Array[];
  /** Whether the body is, or leads to, an enrolled key's own signature. */
  readonly isSelfSigned?: (body: Body) => boolean;
  /** False for a step that is safe to judge twice: its reply is then not stored. */
  readonly once?: boolean;
}

type Shape = z.ZodObject | z.ZodDiscriminatedUnion<readonly z.ZodObject[]>;

function withTapFields(input: Shape): z.ZodType {
  if (input instanceof z.ZodObject) return input.extend(tapFields);
  const [first, ...rest] = input.options.map((option) => option.extend(tapFields));
  return z.discriminatedUnion(input.def.discriminator, [first as z.ZodObject, ...rest]);
}

/**
 * A step in the proof of one level. In this order: the notification is pending, the device has signed, the number
 * is right, and only then `handle` judges anything.
 */
export function step<Input extends Shape, Body = z.output<Input> & TapFields>(
  name: string,
  level: AuthLevel,
  input: Input,
  handle: (context: Context, tap: Tap, body: NoInfer<Body>) => Promise<object>,
  options: StepOptions<NoInfer<Body>> = {},
): Route {
  return post(
    `/device/notifications/:id/${name}`,
    withTapFields(input) as z.ZodType<Body & TapFields>,
    async (context, user, body, id) => {
      const unsigned = await readTap(context, user, id, body.action, level);
      const request = {
        step: name,
        fields: body,
        frames: options.framesOf?.(body),
        isSelfSigned: options.isSelfSigned?.(body),
      };
      const signature = await notingRefusal(context.store, unsigned, () =>
        readSignature(context, unsigned, request),
      );
      const tap = { ...unsigned, signature };
      const requestId = options.once === false ? undefined : body.requestId;
      // A signature is good for as long as its notification, and must never buy a second try.
      const until = signature && tap.notification.expires_at;
      return once(context, { binding: tap.binding, route: name, requestId, until }, () =>
        notingRefusal(context.store, tap, async () => {
          await assertNumber(context, tap, body);
          return handle(context, tap, body);
        }),
      );
    },
    options.limit,
  );
}
