import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';
import { openapi } from '../../scripts/describe-routes.js';

export { openapi };

const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(openapi, 'openapi');

function expectToMatch(value, pointer) {
  const validate = ajv.getSchema(`openapi${pointer}`);
  validate(value);
  expect(validate.errors, pointer).toBeNull();
}

export const expectToMatchSchema = (value, name) => expectToMatch(value, `#/components/schemas/${name}`);

/** `fetch`, which also holds each reply, and each device request that was taken, to openapi.json. */
export async function fetchChecked(url, init) {
  const response = await fetch(url, init);
  const { pathname } = new URL(url);
  const method = init.method.toLowerCase();
  const path = Object.keys(openapi.paths).find((known) =>
    new RegExp(`^${known.replace('{id}', '[^/]+')}$`).test(pathname),
  );
  const operation = openapi.paths[path]?.[method];
  if (!operation) {
    expect(response.status, `${method} ${pathname}, which is not described`).toBe(404);
    return response;
  }
  const at = `#/paths/${encodeURIComponent(path.replaceAll('/', '~1'))}/${method}`;
  const json = 'content/application~1json/schema';
  const status = response.status in operation.responses ? response.status : 'default';
  expectToMatch(
    await response.clone().json(),
    `${operation.responses[status].$ref ?? `${at}/responses/${status}`}/${json}`,
  );
  if (response.ok && init.body && path.startsWith('/device'))
    expectToMatch(JSON.parse(init.body), `${at}/requestBody/${json}`);
  return response;
}
