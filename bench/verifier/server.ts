import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, request as httpRequest } from 'node:http';
import { type CompiledQuery, DefaultQueryExecutor } from 'kysely';
import { basicAuth, createVerifier, type VerifierOptions } from 'stepup-verifier';

export type Send = (
  path: string,
  init: { method: string; headers: Record<string, string>; body?: string },
) => Promise<{ status: number; text: string }>;

export interface Stats {
  readonly queries: number;
  readonly waiting: number;
  /** Memory is measured after a garbage collection. */
  readonly residentBytes: number;
  readonly heapBytes: number;
}

export interface Server {
  readonly url: string;
  readonly send: Send;
  stats(): Promise<Stats>;
  readCpuMs(): Promise<number>;
  stop(): Promise<unknown>;
}

const { callback_url: _, ...sample } = JSON.parse(
  readFileSync('test/fixtures/generateRVN-request-levels.json', 'utf8'),
);
const request = { ...sample, expires_in: 3600 };
export const payAction: string = sample.actions.find(
  ({ authlevel }: { authlevel: unknown }) => Number(authlevel) === 3,
).action;

export const buildVerifierOptions = (database: string): VerifierOptions => ({
  database,
  authenticateEnterprise: basicAuth({ [request.enterprise_id]: 'secret' }),
  authenticateUser: ({ headers }) => headers.get('x-user'),
  findUser: ({ userId }) => userId,
  approveEnrolment: () => true,
  limits: { userRequestsPerMinute: 1e9, enterpriseRequestsPerMinute: 1e9 },
});

export const runConcurrently = <T>(count: number, task: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, index) => task(index)));

const authorization = `Basic ${btoa(`${request.enterprise_id}:secret`)}`;

/** Returns the body of a 200 reply, and throws on any other status. */
async function call(send: Send, path: string, headers: Record<string, string>, body?: object) {
  const { status, text } = await send(path, {
    headers: { 'content-type': 'application/json', ...headers },
    ...(body ? { method: 'POST', body: JSON.stringify(body) } : { method: 'GET' }),
  });
  if (status !== 200) throw new Error(`${path} failed: ${text}`);
  return JSON.parse(text);
}

export const callAsEnterprise = (send: Send, path: string, body?: object, headers?: Record<string, string>) =>
  call(send, path, { authorization, ...headers }, body);

export const callAsUser = (send: Send, user: string, path: string, body?: object) =>
  call(send, `/device${path}`, { 'x-user': user }, body);

export const createRequest = async (
  send: Send,
  user: string,
  headers?: Record<string, string>,
): Promise<string> =>
  (await callAsEnterprise(send, '/generateRVN.htm', { ...request, user_id: user }, headers))
    .notification_uuid;

export const answerRequest = (send: Send, user: string, id: string) =>
  callAsUser(send, user, `/notifications/${id}/answer`, { action: 'STOP', idempotencyKey: id });

/** Creates a notification, finds it in the user's list and answers it at level 0. */
export async function runCycle(send: Send, user: string): Promise<void> {
  const id = await createRequest(send, user);
  const { notifications } = await callAsUser(send, user, '/notifications');
  if (notifications[0]?.notification_uuid !== id) throw new Error('A request was not listed.');
  await answerRequest(send, user, id);
}

/**
 * Calls `listener` with each query that a verifier in this process sends. Returns a function that stops listening.
 */
export function onQuery(listener: (query: CompiledQuery) => void): () => void {
  const { prototype } = DefaultQueryExecutor;
  const { executeQuery } = prototype;
  function executeAndNotify(this: DefaultQueryExecutor, query: CompiledQuery) {
    listener(query);
    return executeQuery.call(this, query);
  }
  Object.assign(prototype, { executeQuery: executeAndNotify });
  return () => Object.assign(prototype, { executeQuery });
}

export async function withInProcessVerifier(
  database: string,
  work: (send: Send) => Promise<void>,
): Promise<void> {
  const verifier = await createVerifier(buildVerifierOptions(database));
  await work(async (path, init) => {
    const response = await verifier.fetch(new Request(`http://localhost${path}`, init));
    return { status: response.status, text: await response.text() };
  });
  await verifier.close();
}

/** `release` is a released commit, whose pinned code then runs in place of this tree's. */
export const spawnVerifier = (database: string, release = 'today') =>
  spawnServer('./serve.ts', [database, release]);

export const spawnBareServer = () => spawnServer('./serve-bare.ts', []);

/** Starts a server in its own process, and reaches it over loopback on kept-alive connections. */
async function spawnServer(file: string, args: string[]): Promise<Server> {
  const child = fork(new URL(file, import.meta.url), args, {
    execArgv: [...process.execArgv, '--expose-gc'],
  });
  const [port] = await once(child, 'message');
  const agent = new Agent({ keepAlive: true });
  async function ask(question: 'stats' | 'cpu') {
    child.send(question);
    return (await once(child, 'message'))[0];
  }
  return {
    url: `http://127.0.0.1:${port}`,
    stats: () => ask('stats'),
    readCpuMs: () => ask('cpu'),
    send: (path, { method, headers, body }) =>
      new Promise((resolve, reject) => {
        httpRequest({ host: '127.0.0.1', port, path, method, headers, agent }, (response) => {
          let text = '';
          response.setEncoding('utf8').on('data', (chunk) => {
            text += chunk;
          });
          response.on('end', () => resolve({ status: response.statusCode ?? 0, text }));
        })
          .on('error', reject)
          .end(body);
      }),
    stop() {
      agent.destroy();
      child.disconnect();
      return once(child, 'exit');
    },
  };
}
