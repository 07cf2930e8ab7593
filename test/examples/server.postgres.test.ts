import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { newPostgres } from '../../verifier/test/support/databases.js';
import { blocksOf, startCommand } from '../support/reader.js';
import { testOnDatabase } from './server.suite.js';

const settings = parseEnv(blocksOf(readFileSync('examples/server/README.md', 'utf8'), 'ini')[0]);

testOnDatabase(newPostgres, (env) =>
  startCommand('node --import tsx examples/server/main.ts', '.', { ...settings, ...env }),
);
