import type * as z from 'zod';
import type { Caller, Context } from '../runtime/context.js';

export interface Call {
  readonly context: Context;
  readonly caller: Caller;
  /** The path's `:id`, where it has one. */
  readonly id: string;
  readonly query: () => Record<string, string>;
  /** Reads the body, once. A large one waits for room, which it keeps until the reply is made. */
  readonly readBody: (limit: number) => Promise<Uint8Array>;
}

/** A row of the route table, which a test holds openapi.json to. */
export interface Route {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  /** Of a device route's body, or of its query. */
  readonly input?: z.ZodType;
  /** Such routes have a rate of their own, so that a camera cannot use up the right to answer. */
  readonly takesFrames?: boolean;
  /** Resolves the body of a success, and throws everything else. */
  readonly handle: (call: Call) => Promise<object>;
}

/** A route that asks for no credentials, so it must tell nothing about anybody and cost little. */
export interface OpenRoute {
  readonly method: 'GET';
  readonly path: string;
  readonly handle: (call: Pick<Call, 'context' | 'id' | 'query'>) => Promise<object>;
}

/** A feature's routes, by who may call them. */
export interface Routes {
  readonly open?: readonly OpenRoute[];
  readonly enterprise?: readonly Route[];
  readonly device?: readonly Route[];
}
