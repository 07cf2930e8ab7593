import { createRequire } from 'node:module';

const extractor = createRequire(import.meta.url).resolve('@microsoft/api-extractor');

/** API Extractor's own compiler, so that the listings and the reference can share one program. */
export const ts = createRequire(extractor)('typescript');
