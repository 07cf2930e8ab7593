// A node:http server that does the least that a watcher needs: it holds each request for its `waitMs`.
import { createServer } from 'node:http';
import { listenForParent } from './child.js';

let waiting = 0;
const server = createServer((request, response) => {
  waiting += 1;
  const waitMs = Number(/waitMs=(\d+)/.exec(request.url ?? '')?.[1] ?? 0);
  setTimeout(() => {
    waiting -= 1;
    response.setHeader('content-type', 'application/json').end('{"ok":true,"changed":false}');
  }, waitMs);
});
listenForParent(server, async () => ({ queries: 0, waiting }));
