import { request as httpRequest } from 'node:http';
import { gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { createVerifier } from 'stepup-verifier';
import { nodeRequestOf, toNodeHandler } from 'stepup-verifier/node';
import { expect, onTestFinished, test } from 'vitest';
import { password, requestWith, secrets } from '../support/host.js';
import { mountExample } from '../support/mounting-examples.js';
import { eventually, listen, optionsWith } from '../support/start.js';

const bank = { authorization: `Basic ${btoa(`bank:${secrets.bank}`)}` };

async function send(url, headers, body) {
  const response = await fetch(url, {
    method: body === undefined ? 'GET' : 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: body?.constructor === Object ? JSON.stringify(body) : body,
    duplex: 'half',
  });
  return { http: response.status, cors: response.headers.get('x-cors'), ...(await response.json()) };
}

const userOf = (cookie) => (cookie === 'session=1' ? { id: 'ann' } : undefined);

const inExpress = (parser) => async () => {
  const app = express().use((req, res, next) => {
    req.user = userOf(req.headers.cookie);
    res.set('x-cors', 'kept');
    next();
  });
  if (parser) app.use(parser);
  await mountExample('Express 5', app);
  return listen(app);
};

const hosts = {
  Express: inExpress(),
  'express.json()': inExpress(express.json({ limit: '1mb' })),
  'express.text()': inExpress(express.text({ type: '*/*', limit: '1mb' })),
  'express.raw()': inExpress(express.raw({ type: '*/*', limit: '1mb' })),
  'express.urlencoded()': inExpress(express.urlencoded()),
  async Fastify() {
    const app = Fastify().addHook('onRequest', async (request, reply) => {
      request.user = userOf(request.headers.cookie);
      reply.header('x-cors', 'kept');
    });
    await mountExample('Fastify', app);
    await app.ready();
    return listen(app.routing);
  },
  async Hono() {
    const app = new Hono().use(async (c, next) => {
      c.set('user', userOf(c.req.header('cookie')));
      await next();
      c.header('x-cors', 'kept');
    });
    await mountExample('Hono', app);
    return listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  },
};

test.each(Object.keys(hosts))(
  "the docs' example serves a step-up, within its limits, in %s",
  async (host) => {
    const globals = [Request, Response];
    const url = `${await hosts[host]()}/stepup`;
    const ann = { cookie: 'session=1' };
    const { notification_uuid: id } = await send(`${url}/generateRVN.htm`, bank, requestWith());
    expect(await send(`${url}/device/notifications`)).toMatchObject({ http: 401 });
    expect(await send(`${url}/device/notifications?recordCount=1`, ann)).toMatchObject({
      total: 1,
      cors: 'kept',
    });
    const step = (name, body) =>
      send(`${url}/device/notifications/${id}/${name}`, ann, { action: 'HOLD', ...body });
    const { proof } = await step('password-proof', { password });
    await step('answer', { proof, idempotencyKey: 'k' });
    expect(await send(`${url}/getRVNStatus.htm/${id}`, bank)).toMatchObject({ action_response: 'HOLD' });

    const large = JSON.stringify(requestWith({ controls: 'x'.repeat(270_000) }));
    const padded = JSON.stringify(requestWith()) + ' '.repeat(270_000);
    for (const body of [large, padded, new Blob([large]).stream()])
      expect(await send(`${url}/generateRVN.htm`, bank, body)).toMatchObject({ http: 413, error_code: 2607 });
    expect([Request, Response]).toEqual(globals);
  },
);

async function serve(options, use = (app, verifier) => app.use(toNodeHandler(verifier))) {
  const logs = [];
  const verifier = await createVerifier(optionsWith({ log: (entry) => logs.push(entry), ...options }));
  onTestFinished(verifier.close);
  return { verifier, logs, url: await listen(use(express(), verifier)) };
}

const behind = (parser) => (app, verifier) => app.use(parser, toNodeHandler(verifier));

test('what a parser has spoilt is refused, and the reply says what', async () => {
  const generate = async (parser, body, headers) =>
    send(`${(await serve({}, behind(parser))).url}/generateRVN.htm`, { ...bank, ...headers }, body);
  const text = JSON.stringify(requestWith({ controls: { amount: 1 } }));
  const drain = (req, _res, next) => req.resume().on('end', next);
  const cases = [
    [express.json(), text.replace('"amount":1', '"amount":12345678901234567891'), {}, /rounded/],
    [express.json(), text.replace('"amount":1', '"amount":1e999'), {}, /rounded/],
    [express.json(), '['.repeat(40_000) + ']'.repeat(40_000), {}, /too deep/],
    [express.urlencoded(), text, { 'content-type': 'application/x-www-form-urlencoded' }, /Content-Type/],
    [drain, text, {}, /req\.body/],
  ];
  for (const [parser, body, headers, cause] of cases)
    expect(await generate(parser, body, headers)).toMatchObject({
      http: 400,
      error_msg: expect.stringMatching(cause),
    });

  const keeping = express.json({ verify: (req, _res, bytes) => Object.assign(req, { rawBody: bytes }) });
  expect(await generate(keeping, text.replace('{', '{"user_id":"bob",'))).toMatchObject({ error_code: 3502 });
});

test('a compressed body is held to the limit by its inflated size', async () => {
  const { url } = await serve({}, behind(express.json({ limit: '1mb' })));
  const generate = (controls) =>
    send(
      `${url}/generateRVN.htm`,
      { ...bank, 'content-encoding': 'gzip' },
      gzipSync(JSON.stringify(requestWith({ controls }))),
    );
  expect(await generate({ note: 'x'.repeat(18_000) })).toMatchObject({ http: 200 });
  expect(await generate({ note: 'x'.repeat(300_000) })).toMatchObject({ http: 413 });
});

test("the enterprise's hook and a later one see the host's req too, and without one they fail closed", async () => {
  const { url, verifier, logs } = await serve(
    {
      authenticateEnterprise: (request) => nodeRequestOf(request).get('x-tenant'),
      verifyPassword: ({ request }) => nodeRequestOf(request).body.password === password,
    },
    behind(express.json()),
  );
  const { notification_uuid: id } = await send(
    `${url}/generateRVN.htm`,
    { 'x-tenant': 'bank' },
    requestWith(),
  );
  expect(
    await send(
      `${url}/device/notifications/${id}/password-proof`,
      { 'x-user': '"ann"' },
      { action: 'HOLD', password },
    ),
  ).toMatchObject({ ok: true });
  expect((await verifier.fetch(new Request(`${url}/getRVNStatus.htm/${id}`))).status).toBe(503);
  expect(logs.at(-1).error).toContain('not-from-toNodeHandler');
});

test.each(['GET', 'POST'])('a client that drops its %s aborts the signal', async (method) => {
  let signal;
  const authenticateUser = (request) =>
    new Promise((resolve) => {
      ({ signal } = request);
      signal.addEventListener('abort', () => resolve(undefined));
    });
  const { url } = await serve({ authenticateUser }, behind(express.json()));
  const path = method === 'GET' ? 'notifications' : 'keys';
  const client = httpRequest(`${url}/device/${path}`, {
    method,
    headers: { 'content-type': 'application/json' },
  });
  client.on('error', () => {}).end(method === 'GET' ? undefined : '{}');
  await eventually(() => expect(signal?.aborted).toBe(false));
  client.destroy();
  await eventually(() => expect(signal.aborted).toBe(true));
});

test('verifier.fetch given to a Node server says what to mount, and does not hang', async () => {
  for (const use of [(app, { fetch }) => app.use(fetch), (_app, { fetch }) => fetch]) {
    const { url, logs } = await serve({}, use);
    expect(await send(`${url}/device/notifications`)).toMatchObject({
      http: 500,
      message: expect.stringContaining('toNodeHandler'),
    });
    expect(logs).toMatchObject([{ event: 'not-mounted' }]);
  }
});

test('a verifier that was not awaited is refused at once', () => {
  expect(() => toNodeHandler(Promise.resolve())).toThrow(/await createVerifier/);
});
