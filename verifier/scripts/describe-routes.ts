// Builds the OpenAPI document from the routes that the verifier serves, and from their zod schemas.
import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { assembleFeatures } from '../src/create-verifier.js';
import { errorReplies } from '../src/http/error-schemas.js';
import { components, type Reply, type Route } from '../src/http/route.js';
import { readSettings } from '../src/options.js';
import { createRuntime } from '../src/runtime/runtime.js';
import type { Database } from '../src/storage/database.js';

const nobody = () => undefined;
const settings = readSettings({ authenticateUser: nobody, authenticateEnterprise: nobody, findUser: nobody });

/** Every verifier has these routes, whatever its options. They have no database, and cannot be called. */
export const { routes } = assembleFeatures(settings, createRuntime(nobody, 1), {} as Database);

type Io = 'input' | 'output';

const named: Record<'schemas' | 'responses' | 'parameters', Record<string, object>> = {
  schemas: {},
  responses: {},
  parameters: {},
};

function addComponent(section: keyof typeof named, name: string, component: object) {
  const earlier = named[section][name];
  if (earlier && JSON.stringify(earlier) !== JSON.stringify(component))
    throw new Error(`Two different ${section} are named ${name}.`);
  named[section][name] = component;
  return { $ref: `#/components/${section}/${name}` };
}

/** Gives zod each schema's description, and the name by which to refer to it. */
const metadata = z.registry<z.GlobalMeta>();
metadata.get = (schema) => ({ ...z.globalRegistry.get(schema), ...components.get(schema) });

/** As an `output`, an object allows no other keys. */
function toJsonSchema(schema: z.ZodType, io: Io): z.core.JSONSchema.JSONSchema {
  // The schema is wrapped, because zod never replaces the root by a reference.
  const document = z.toJSONSchema(z.object({ schema }), {
    io,
    metadata,
    override({ zodSchema, jsonSchema }) {
      // A list whose length is checked first has its items in the second half of a pipe.
      if (zodSchema instanceof z.ZodPipe && zodSchema.out instanceof z.ZodArray)
        jsonSchema.items = toJsonSchema(zodSchema.out.element as z.ZodType, io);
      // The bounds of a safe integer tell a reader nothing.
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) {
        delete jsonSchema.minimum;
        delete jsonSchema.maximum;
      }
    },
  });
  const { $defs = {}, properties } = JSON.parse(
    JSON.stringify(document).replaceAll('#/$defs/', '#/components/schemas/'),
  );
  for (const name in $defs) addComponent('schemas', name, $defs[name]);
  return properties.schema;
}

const toContent = (schema: z.ZodType, io: Io) => ({
  'application/json': { schema: toJsonSchema(schema, io) },
});
const toRequestBody = (schema: z.ZodType) => ({ required: true, content: toContent(schema, 'input') });

function toResponse({ name, description, schema }: Reply) {
  const response = { description, content: toContent(schema, 'output') };
  return name ? addComponent('responses', name, response) : response;
}

function toErrorResponse(name: keyof typeof errorReplies) {
  components.add(errorReplies[name].schema, { id: name });
  return toResponse({ name, ...errorReplies[name] });
}

function toParameters(place: 'query' | 'header', fields: z.ZodType | undefined) {
  const { properties = {}, required = [] } = fields ? toJsonSchema(fields, 'input') : {};
  return Object.entries(properties).map(([name, field]) => {
    const { description, ...schema } = field as z.core.JSONSchema.JSONSchema;
    return { name, in: place, ...(required.includes(name) && { required: true }), description, schema };
  });
}

const mapValues = <From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

function toCallback({
  url,
  summary,
  description,
  headers,
  input,
  responses,
}: NonNullable<Route['callbacks']>[string]) {
  const post = {
    summary,
    description,
    security: [],
    parameters: toParameters('header', headers),
    requestBody: toRequestBody(input),
    responses: mapValues(responses, (text) => ({ description: text })),
  };
  return { [url]: { post } };
}

const idParameter = addComponent('parameters', 'id', {
  name: 'id',
  in: 'path',
  required: true,
  schema: { type: 'string' },
});
const security = { enterprise: [{ basic: [] }, { bearer: [] }], device: undefined, open: [] };

function toOperation(route: Route) {
  const { side, method, path, operationId, summary, description, input, reply } = route;
  const tag = side === 'open' ? route.tag : side;
  const query = toParameters('query', method === 'GET' ? input : undefined);
  const parameters = [
    ...(path.includes(':id') ? [idParameter] : []),
    ...query.map((parameter) => addComponent('parameters', parameter.name, parameter)),
    ...toParameters('header', route.headers),
  ];
  const schema = side === 'device' ? z.object({ ok: z.literal(true), ...reply.schema.shape }) : reply.schema;
  return {
    operationId,
    summary,
    description,
    tags: tag && [tag],
    security: security[side],
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: method === 'POST' && input ? toRequestBody(input) : undefined,
    callbacks: route.callbacks && mapValues(route.callbacks, toCallback),
    responses: {
      200: toResponse({ ...reply, schema }),
      403: side === 'device' && method === 'POST' ? toErrorResponse('Refusal') : undefined,
      default: toErrorResponse(side === 'enterprise' ? 'RvnError' : 'Problem'),
    },
  };
}

const paths: Record<string, object> = {};
for (const route of routes) {
  const template = route.path.replace(':id', '{id}');
  paths[template] = { ...paths[template], [route.method.toLowerCase()]: toOperation(route) };
}

const deviceRules = [
  'For the app of the user who answers. A POST must have the content type application/json.',
  'A request with a requestId is judged once, and its copies get the first reply. That reply is kept for ten minutes, or for the life of the notification if the request was signed. It is encrypted under a key made from the id. A request without an id is judged each time.',
  'An unsigned answer, level-3 challenge or guided frame is safe to handle twice, so its reply is not kept. The level-2 hook is still asked once, and a wrong number still counts once.',
  'The idempotencyKey and action of the recorded answer get the first reply again at any later time. A key that was refused can be used with a better proof.',
  'Lists are newest first. A page holds up to 100 items, or 512 KiB of stored text.',
];

const document = {
  openapi: '3.1.0',
  info: {
    title: 'stepup-verifier',
    version: JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version,
    description:
      "Holds notifications and checks the proof behind every answer. The enterprise routes follow REL-ID's shapes and codes; the project is independent of Uniken.",
    license: { name: 'MIT', identifier: 'MIT' },
  },
  servers: [{ url: '/', description: 'Wherever the host mounts the handler.' }],
  tags: [
    { name: 'enterprise', description: 'For the server that asks.' },
    { name: 'device', description: deviceRules.join('\n\n') },
  ],
  security: [{ bearer: [] }],
  paths,
  components: {
    securitySchemes: {
      basic: {
        type: 'http',
        scheme: 'basic',
        description: "Judged by the host's authenticateEnterprise hook.",
      },
      bearer: {
        type: 'http',
        scheme: 'bearer',
        description: "Or any other header or cookie that the host's hooks accept.",
      },
    },
    ...named,
  },
};

/** As it is written to the file, without the fields that are undefined. */
export const openapi = JSON.parse(JSON.stringify(document));
