import type * as z from 'zod';
import type { Caller, Context } from '../runtime/context.js';
import { describeIssues } from '../runtime/option-fields.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { assertJson } from './body.js';
import { parseDeviceJson } from './device-json.js';
import type { Call, Route } from './route.js';

export type BodyLimit = 'bodyBytes' | 'framesBodyBytes';

function parse<Input>(schema: z.ZodType<Input>, value: unknown): Input {
  const result = schema.safeParse(value);
  if (!result.success) throw new Problem('invalid-request', describeIssues(result.error));
  return result.data;
}

/** Without selfies no body needs the larger limit, so none is read past the smaller. */
async function readWithin({ context: { settings }, readBody }: Call, limit: BodyLimit): Promise<Uint8Array> {
  if (limit === 'bodyBytes' || settings.selfie) return readBody(settings.limits[limit]);
  return readBody(Math.min(settings.limits.bodyBytes, settings.limits[limit])).catch((error) => {
    const isLarge = error instanceof Problem && error.code === 'too-large';
    throw isLarge ? new Refusal('unsupported', 'This server has no biometric provider.') : error;
  });
}

export const get = <Query>(
  path: string,
  input: z.ZodType<Query>,
  handle: (call: Call, query: Query) => Promise<object>,
): Route => ({
  method: 'GET',
  path,
  input,
  // REL-ID's callers write an unset filter as "".
  handle: (call) =>
    handle(call, parse(input, Object.fromEntries(Object.entries(call.query()).filter(([, value]) => value)))),
});

export const post = <Body>(
  path: string,
  input: z.ZodType<Body>,
  /** `json` is the body as it came, with the fields that `input` does not know. */
  handle: (context: Context, user: Caller, body: Body, id: string, json: object) => Promise<object>,
  limit: BodyLimit = 'bodyBytes',
): Route => ({
  method: 'POST',
  path,
  input,
  takesFrames: limit === 'framesBodyBytes',
  async handle(call) {
    assertJson(call.caller.request);
    const json = parseDeviceJson(await readWithin(call, limit));
    return handle(call.context, call.caller, parse(input, json), call.id, json as object);
  },
});
