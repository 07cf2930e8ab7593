// Writes openapi.json from the routes in the source.
import { writeFileSync } from 'node:fs';
import { tsImport } from 'tsx/esm/api';

const { openapi } = await tsImport('./describe-routes.ts', import.meta.url);
writeFileSync(new URL('../openapi.json', import.meta.url), `${JSON.stringify(openapi, null, 2)}\n`);
