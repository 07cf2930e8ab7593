import type * as z from 'zod';
import { describeIssues } from '../runtime/option-fields.js';
import { Problem } from '../runtime/refusals.js';
import { assertJson } from './body.js';
import { parseDeviceJson } from './device-json.js';
import type { Operation, ReplyBody, Route, RouteCall } from './route.js';
import { parseQuery } from './url.js';

function parse<Input>(schema: z.ZodType<Input>, value: unknown): Input {
  const result = schema.safeParse(value);
  if (!result.success) throw new Problem('invalid-request', describeIssues(result.error));
  return result.data;
}

interface DeviceRoute<Input, Schema> extends Operation<Schema> {
  readonly path: string;
  readonly input: z.ZodType<Input>;
  /** `json` is the input as it came, with the fields that the schema does not know. */
  readonly handle: (call: RouteCall, input: Input, json: object) => Promise<ReplyBody<Schema>>;
}

export interface BodyOptions {
  /** Reads a body that holds camera frames, in place of `readBody`. */
  readonly readFrames?: (call: RouteCall) => Promise<Uint8Array>;
}

export const deviceGet = <Query, Schema extends z.ZodObject>(
  definition: DeviceRoute<Query, Schema>,
): Route => ({
  ...definition,
  side: 'device',
  method: 'GET',
  handle(call) {
    // REL-ID's callers write an unset filter as "".
    const query = Object.fromEntries(
      Object.entries(parseQuery(call.caller.request)).filter(([, value]) => value),
    );
    return definition.handle(call, parse(definition.input, query), query);
  },
});

export const devicePost = <Body, Schema extends z.ZodObject>({
  readFrames,
  ...definition
}: DeviceRoute<Body, Schema> & BodyOptions): Route => ({
  ...definition,
  side: 'device',
  method: 'POST',
  takesFrames: readFrames !== undefined,
  async handle(call) {
    assertJson(call.caller.request);
    const json = parseDeviceJson(await (readFrames ? readFrames(call) : call.readBody()));
    return definition.handle(call, parse(definition.input, json), json as object);
  },
});
