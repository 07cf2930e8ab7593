import { readdirSync, readFileSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from './usage-error.js';

const folder = fileURLToPath(new URL('../../visualizer', import.meta.url));

const types = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.md', 'text/plain; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.woff2', 'font/woff2'],
]);

export interface PageFile {
  readonly type: string;
  readonly body: Buffer;
}

/**
 * Reads the built page's files, keyed by URL path. They are read up front, so that no request can name a file on
 * disk.
 */
export function readPage(): Map<string, PageFile> {
  const files = new Map<string, PageFile>();
  try {
    for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      const type = types.get(extname(name));
      if (type) files.set(`/${name.replaceAll(sep, '/')}`, { type, body: readFileSync(join(folder, name)) });
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  const index = files.get('/index.html');
  if (!index) throw new UsageError(`The inspector's page is missing from ${folder}. Run "npm run build".`);
  // The relay is switched on only here, because no other server of this page has the WebSocket.
  const served = {
    ...index,
    body: Buffer.from(`${index.body}`.replace('data-relay="off"', 'data-relay="on"')),
  };
  return files.set('/', served).set('/index.html', served);
}
