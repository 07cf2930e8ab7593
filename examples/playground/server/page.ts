import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serveStatic } from '@hono/node-server/serve-static';
import { build } from 'esbuild';
import { Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { getMimeType } from 'hono/utils/mime';

const resolvePageFile = (name: string) => fileURLToPath(new URL(`../page/${name}`, import.meta.url));
const enginePackage = dirname(createRequire(import.meta.url).resolve('stepup-engine/package.json'));

/** Bundles the page in memory, so that an edit needs only a restart. */
async function bundlePage(): Promise<Map<string, string>> {
  const { outputFiles } = await build({
    entryPoints: [
      resolvePageFile('main.tsx'),
      resolvePageFile('styles/main.css'),
      resolvePageFile('icon.svg'),
    ],
    entryNames: '[name]',
    outdir: 'assets',
    write: false,
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    loader: { '.svg': 'copy' },
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  return new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
}

/** Serves the page, and the inspector that it shows in a frame. */
export async function createPage(origin: string): Promise<Hono> {
  const [assets, html] = await Promise.all([bundlePage(), readFile(resolvePageFile('index.html'), 'utf8')]);
  const headers = secureHeaders({
    strictTransportSecurity: false,
    contentSecurityPolicy: {
      defaultSrc: ["'self'"],
      imgSrc: ["'self'", 'data:'],
      baseUri: ["'none'"],
      frameAncestors: ["'self'"],
    },
  });
  const inspector = serveStatic({
    root: join(enginePackage, 'dist/visualizer'),
    rewriteRequestPath: (path) => path.replace('/visualizer', ''),
  });

  return new Hono()
    .get('/', headers, (c) => {
      // WebAuthn refuses an IP address, so a browser that opens one is redirected to localhost.
      const needsRedirect =
        c.req.header('sec-fetch-dest') === 'document' && new URL(c.req.url).origin !== origin;
      return needsRedirect ? c.redirect(origin) : c.html(html);
    })
    .get('/assets/:name', headers, (c) => {
      const name = c.req.param('name');
      const text = assets.get(name);
      if (text === undefined) return c.notFound();
      return c.body(text, 200, {
        'content-type': getMimeType(name) ?? 'text/plain',
        'cache-control': 'no-cache',
      });
    })
    .get('/visualizer/*', headers, inspector);
}
