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

interface Definition<Schema = z.ZodObject> extends Operation<Schema> {
  /** The body of a POST, or the query of a GET. */
  readonly input?: z.ZodType;
  readonly headers?: z.ZodObject;
  readonly callbacks?: Readonly<Record<string, CallbackOperation>>;
  /** Where openapi.json lists an open route. */
  readonly tag?: 'enterprise';
  /** Such routes have a rate limit of their own, so that a camera cannot use up the right to answer. */
  readonly takesFrames?: boolean;
  /** Set it where `:id` is no notification's id, which is what the log would call it. */
  readonly omitsIdFromLog?: boolean;
}

/** Who may call a route. An `open` one asks for no credentials, so it must tell nothing about anybody and cost little. */
type Side = 'enterprise' | 'device' | 'open';

/** Resolves the body of a success, and throws everything else. */
type Handler<From extends Side, Body> = (call: From extends 'open' ? undefined : RouteCall) => Promise<Body>;

interface SideRoute<From extends Side> extends Definition {
  readonly side: From;
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly handle: Handler<From, object>;
}

export type AuthenticatedRoute = SideRoute<'enterprise' | 'device'>;
export type OpenRoute = SideRoute<'open'>;
export type Route = AuthenticatedRoute | OpenRoute;

/** Makes a route, and has the compiler check its handler against its reply. */
export const route = <From extends Side, Schema extends z.ZodObject>(
  side: From,
  method: Route['method'],
  path: string,
  definition: Definition<Schema> & { readonly handle: Handler<From, ReplyBody<Schema>> },
) => ({ ...definition, side, method, path }) as unknown as Route;
