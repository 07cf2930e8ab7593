import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInspector } from 'stepup-engine/inspect';
import { onTestFinished, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Runs Node on `args` until the test ends. */
export function runNode(args, options = {}) {
  const child = spawn(process.execPath, args, options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }));
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop('SIGKILL'));
  return { child, output, exited, stop };
}

export const runInspect = (args, env = {}, main = 'dist/esm/cli/main.js') =>
  runNode([main, 'inspect', ...args], { env: { ...process.env, PORT: '', ...env } });

/** `stepup inspect`, once it has printed its address. */
export async function startInspector(args = ['--port', '0'], env = {}, main = undefined) {
  const run = runInspect(args, env, main);
  const failed = run.exited.then(({ stderr }) => Promise.reject(new Error(stderr)));
  await Promise.race([once(run.child.stdout, 'data'), failed]);
  const [url] = /http:\S+/.exec(run.output.stdout);
  return { ...run, url, port: new URL(url).port };
}

/** A loopback server that accepts connections and never answers, until the test ends. */
export async function holdPort() {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const release = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(release);
  return { port: `${server.address().port}`, release };
}

/** A port that nothing listens on. */
export async function freePort() {
  const { port, release } = await holdPort();
  await release();
  return port;
}

/** A bare WebSocket client, which keeps what it receives. Rejects when it is refused. */
export async function connect(url, options = {}) {
  const socket = new WebSocket(url, options);
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return { socket, messages, send: (message) => socket.send(JSON.stringify(message)) };
}

/** A client that receives as the page does. */
export async function watch(url, options = {}) {
  const client = await connect(url, options);
  client.send({ type: 'xstate.inspecting' });
  const states = () => client.messages.flatMap(({ state }) => (state ? JSON.parse(state) : []));
  return {
    ...client,
    states,
    values: () => states().map(({ value }) => value),
    ofType: (type) => client.messages.filter((message) => message.type === type),
    apps: () => client.messages.findLast(({ type }) => type === 'service.presence')?.apps,
  };
}

export function attach(url) {
  const inspector = createInspector({ url });
  onTestFinished(inspector.close);
  return inspector;
}

/** Stands where `stepup inspect` would, and keeps the very text that crosses the wire. */
export async function tapWire() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const texts = [];
  server.on('connection', (socket) => socket.on('message', (data) => texts.push(String(data))));
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of server.clients) socket.terminate();
    server.close();
  });
  const ofType = (type) => texts.map((text) => JSON.parse(text)).filter((message) => message.type === type);
  return { server, texts, ofType, url: `http://127.0.0.1:${server.address().port}` };
}

/** A script for scripted adapters, in which every secret holds the word SECRET. */
export const secretive = {
  verify: [
    { ok: false, reason: 'wrong-password', hint: 'SECRET hint' },
    { ok: true, proof: 'SECRET password proof' },
  ],
  authorize: { ok: true, proof: 'SECRET app proof' },
  authenticate: { ok: true, proof: { signature: 'SECRET signature' } },
  capture: { ok: true, selfie: { frames: ['SECRET selfie'] } },
  validate: { ok: true, proof: 'SECRET selfie proof' },
};
