import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** This package's package.json. */
export const manifestUrl = pathToFileURL(
  createRequire(import.meta.url).resolve('stepup-verifier/package.json'),
);
