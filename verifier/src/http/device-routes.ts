import type * as z from 'zod';
import { describeIssues } from '../runtime/option-fields.js';
import { Problem } from '../runtime/refusals.js';
import { assertJson } from './body.js';
import { parseDeviceJson } from './device-json.js';
import { type Operation, type ReplyBody, type Route, type RouteCall, route } from './route.js';
import { parseQuery } from './url.js';

function parse<Input>(schema: z.ZodType<Input>, value: unknown): Input {
  const result = schema.safeParse(value);
  if (!result.success) throw new Problem('invalid-request', describeIssues(result.error));
  return result.data;
}

interface DeviceRoute<Input, Schema> extends Operation<Schema> {
  readonly input: z.ZodType<Input>;
  /** `json` is the input as it came, with the fields that the schema does not know. */
  readonly handle: (call: RouteCall, input: Input, json: object) => Promise<ReplyBody<Schema>>;
}

export interface BodyOptions {
  /** Reads a body that holds camera frames, in place of `readBody`. */
  readonly readFrames?: (call: RouteCall) => Promise<Uint8Array>;
}

export function deviceGet<Query, Schema extends z.ZodObject>(
  path: string,
  definition: DeviceRoute<Query, Schema>,
): Route {
  function handle(call: RouteCall) {
    // REL-ID's callers write an unset filter as "".
    const filled = Object.entries(parseQuery(call.caller.request)).filter(([, value]) => value);
    const query = Object.fromEntries(filled);
    return definition.handle(call, parse(definition.input, query), query);
  }
  return route('device', 'GET', path, { ...definition, handle });
}

export function devicePost<Body, Schema extends z.ZodObject>(
  path: string,
  { readFrames, ...definition }: DeviceRoute<Body, Schema> & BodyOptions,
): Route {
  async function handle(call: RouteCall) {
    assertJson(call.caller.request);
    const json = parseDeviceJson(await (readFrames ? readFrames(call) : call.readBody()));
    return definition.handle(call, parse(definition.input, json), json as object);
  }
  return route('device', 'POST', path, { ...definition, takesFrames: readFrames !== undefined, handle });
}
