import * as z from 'zod';
import type { AuthLevel } from '../engine.js';
import { type BodyLimit, post } from '../http/device-route.js';
import type { Route } from '../http/route.js';
import type { Context } from '../runtime/context.js';
import { judgeRequest } from './judge-request.js';
import { readTap, type Tap, type TapFields, tapFields } from './tap.js';

export interface StepOptions<Body> {
  readonly limit?: BodyLimit;
  /** All the frames in a body, in the order in which the device signed them. */
  readonly framesOf?: (body: Body) => readonly Uint8Array[];
  /** Whether the body is, or leads to, an enrolled key's own signature. */
  readonly isSelfSigned?: (body: Body) => boolean;
  /** See `TapRequest`. */
  readonly isIdempotent?: boolean;
}

type Shape = z.ZodObject | z.ZodDiscriminatedUnion<readonly z.ZodObject[]>;

function withTapFields(input: Shape): z.ZodType {
  if (input instanceof z.ZodObject) return input.extend(tapFields);
  const [first, ...rest] = input.options.map((option) => option.extend(tapFields));
  return z.discriminatedUnion(input.def.discriminator, [first as z.ZodObject, ...rest]);
}

/** The route for a step in the proof of one level. */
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
    async (context, user, body, id, json) => {
      const unchecked = await readTap(context, user, id, body.action, level);
      const request = {
        step: name,
        fields: body,
        json,
        frames: options.framesOf?.(body),
        isSelfSigned: options.isSelfSigned?.(body),
        isIdempotent: options.isIdempotent,
      };
      return judgeRequest(context, unchecked, request, (tap) => handle(context, tap, body));
    },
    options.limit,
  );
}
