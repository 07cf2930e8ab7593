// Replies are held to the file in every other test, by `fetchChecked`.
import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { validateRequest } from 'stepup-engine';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { routes } from '../../scripts/describe-routes.js';
import { problems, rvnStatuses } from '../../src/runtime/refusals.js';
import { requestWith } from '../support/host.js';
import { expectToMatchSchema, openapi } from '../support/openapi.js';

const deviceRoutes = routes.filter(({ side }) => side === 'device');
const { schemas, parameters } = openapi.components;
const templateOf = (path) => path.replace(':id', '{id}');
const fieldsOf = (schema) => (schema.oneOf ?? [schema]).map(({ properties }) => Object.keys(properties));

test('it is valid OpenAPI, for this version of the package', async () => {
  expect(await new Validator().validate(structuredClone(openapi))).toEqual({ valid: true });
  expect(openapi.info.version).toBe(
    JSON.parse(readFileSync(new URL('../../package.json', import.meta.url))).version,
  );
});

test('it describes every route, and no other', () => {
  const described = Object.entries(openapi.paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method.toUpperCase()} ${path}`),
  );
  const served = routes.map(({ method, path }) => `${method} ${templateOf(path)}`);
  expect(described.sort()).toEqual(served.sort());
});

test.each(deviceRoutes.filter(({ input }) => input))(
  '$method $path takes what it says',
  ({ method, path, input }) => {
    const operation = openapi.paths[templateOf(path)][method.toLowerCase()];
    const query = operation.parameters?.map(({ $ref }) => parameters[$ref.split('/').at(-1)]);
    const described = operation.requestBody?.content['application/json'].schema ?? {
      type: 'object',
      properties: Object.fromEntries(
        query.map(({ name, description, schema }) => [name, { description, ...schema }]),
      ),
    };
    const { $schema: _, ...checked } = z.toJSONSchema(input, { io: 'input' });
    expect(described).toMatchObject(checked);
    expect(fieldsOf(described)).toEqual(fieldsOf(checked));
  },
);

test('generateRVN takes the fields that it says, and requires those that it says', () => {
  const full = requestWith({ callback_url: 'https://bank.example/hook', controls: {} });
  expectToMatchSchema(full, 'GenerateRvnRequest');
  const { properties, required } = schemas.GenerateRvnRequest;
  expect(Object.keys(properties).sort()).toEqual(Object.keys(validateRequest(full).value).sort());
  expect([...required].sort()).toEqual(
    validateRequest({})
      .errors.map(({ path }) => path[0])
      .sort(),
  );
});

test('it lists every error code', () => {
  const codes = [
    ...Object.keys(rvnStatuses).map(Number),
    ...Object.values(problems).map(({ errorCode }) => errorCode),
  ];
  expect(new Set(schemas.RvnError.properties.error_code.enum)).toEqual(new Set(codes));
  expect(schemas.Problem.properties.error.enum).toEqual(Object.keys(problems));
});
