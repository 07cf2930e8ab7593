import * as z from 'zod';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';

export interface User {
  readonly id: string;
  readonly key: Key;
}

/** One authenticated HTTP request, of a user's device or of an enterprise. */
export interface Call {
  readonly caller: User & { readonly request: Request };
  /** Fenced at the moment when the request arrived. */
  readonly store: Store;
}

export interface RouteCall extends Call {
  /** The path's `:id`, where it has one. */
  readonly id: string;
  /** Reads the body, once. The default limit is `bodyBytes`. A large body waits until there is memory for it. */
  readonly readBody: (maxBytes?: number) => Promise<Uint8Array>;
}

/** The reply to a success. The compiler holds a handler to it, and nothing parses it at run time. */
export interface Reply<Schema = z.ZodObject> {
  readonly description: string;
  readonly schema: Schema;
  /** Its name in openapi.json, where several routes share it. */
  readonly name?: string;
}

export const reply = <Shape extends z.ZodRawShape>(description: string, shape: Shape) => ({
  description,
  schema: z.object(shape),
});

type DeepReadonly<T> = T extends object ? { readonly [Name in keyof T]: DeepReadonly<T[Name]> } : T;
export type ReplyBody<Schema> = NoInfer<DeepReadonly<z.output<Schema>>>;

/** The schemas that openapi.json lists by name. zod's global registry is not used, since the host shares it. */
export const components = z.registry<{ id: string }>();

/** What openapi.json says of a route. */
export interface Operation<Schema = z.ZodObject> {
  readonly operationId: string;
  readonly summary: string;
  readonly description?: string;
  readonly reply: Reply<Schema>;
}

/** A request that the verifier sends later, as OpenAPI's `callbacks` describe it. */
interface CallbackOperation {
  readonly url: string;
  readonly summary: string;
  readonly description: string;
  readonly headers: z.ZodObject;
  readonly input: z.ZodType;
  readonly responses: Readonly<Record<string, string>>;
}

interface Endpoint<Schema> extends Operation<Schema> {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  /** The body of a POST, or the query of a GET. */
  readonly input?: z.ZodType;
  readonly headers?: z.ZodObject;
  readonly callbacks?: Readonly<Record<string, CallbackOperation>>;
}

export interface AuthenticatedRoute<Schema = z.ZodObject, Body = object> extends Endpoint<Schema> {
  readonly side: 'enterprise' | 'device';
  /** Such routes have a rate limit of their own, so that a camera cannot use up the right to answer. */
  readonly takesFrames?: boolean;
  /** Set it where `:id` is no notification's id, which is what the log would call it. */
  readonly omitsIdFromLog?: boolean;
  /** Resolves the body of a success, and throws everything else. */
  readonly handle: (call: RouteCall) => Promise<Body>;
}

/** A route that asks for no credentials, so it must tell nothing about anybody and cost little. */
export interface OpenRoute<Schema = z.ZodObject, Body = object> extends Endpoint<Schema> {
  readonly side: 'open';
  readonly tag?: 'enterprise';
  readonly handle: () => Promise<Body>;
}

export type Route<Schema = z.ZodObject, Body = object> =
  AuthenticatedRoute<Schema, Body> | OpenRoute<Schema, Body>;

/** Has the compiler check a route's handler against its reply. */
export const route = <Schema extends z.ZodObject>(definition: Route<Schema, ReplyBody<Schema>>) =>
  definition as Route;
