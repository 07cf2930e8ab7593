import type * as z from 'zod';
import type { Caller, Context } from '../runtime/context.js';
import { describeIssues } from '../runtime/option-fields.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { assertJson, readBody } from './body.js';
import type { Call, Route } from './route.js';

export type BodyLimit = 'bodyBytes' | 'framesBodyBytes';

function parse<Input>(schema: z.ZodType<Input>, value: unknown): Input {
  const result = schema.safeParse(value);
  if (!result.success) throw new Problem('invalid-request', describeIssues(result.error));
  return result.data;
}

function parseBytes(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    // The parser's own message quotes the text, which may be a password.
    throw new Problem('invalid-request', 'Expected JSON in UTF-8.');
  }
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
  handle: (context: Context, user: Caller, body: Body, id: string) => Promise<object>,
  limit: BodyLimit = 'bodyBytes',
): Route => ({
  method: 'POST',
  path,
  input,
  async handle({ context, caller, id }) {
    assertJson(caller.request);
    const body = parse(input, parseBytes(await readBody(caller.request, context.settings.limits[limit])));
    return handle(context, caller, body, id).catch((error) => {
      if (error instanceof Refusal) {
        const { reason, fields } = error;
        context.log({
          level: 'info',
          event: 'refused',
          route: path,
          userId: caller.id,
          reason,
          detail: fields.detail,
        });
      }
      throw error;
    });
  },
});
