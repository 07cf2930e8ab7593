import { once } from 'node:events';
import { createServer } from 'node:http';
import { render } from '@testing-library/react-native/pure';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { buildNotification } from 'stepup-engine/testing';
import { fetch as reactNativeFetch } from 'whatwg-fetch';
import { Approvals } from '../src/approvals';
import { press, seeOutcome, type } from './support/person';

const servers = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** A server that says yes to everything, except where `redirectTo` gives a location. */
async function serve(redirectTo = () => {}) {
  const heard = [];
  const server = createServer(async (request, response) => {
    heard.push(`${request.url} ${Buffer.concat(await request.toArray())}`);
    const location = redirectTo(request.url);
    if (location) return response.writeHead(307, { location }).end();
    const list = { notifications: [buildNotification({ id: 'pay', authlevel: 1 })], total: 1 };
    response.end(
      JSON.stringify({
        ok: true,
        proof: 'forged',
        notification_uuid: 'pay',
        serverTime: Date.now(),
        ...list,
      }),
    );
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, heard };
}

async function answerWithPassword(stepUp) {
  stepUp.on('getPassword', () => stepUp.setPassword('correct horse'));
  const [{ id }] = (await stepUp.getNotifications()).notifications;
  return stepUp.updateNotification(id, 'YES').finally(stepUp.dispose);
}

function onReactNativeFetch(url) {
  const { server, password } = createVerifierClient({ url, fetch: reactNativeFetch });
  return createStepUp({ server, password, onError() {} });
}

const passwordTo = (origin) => (path) => path.endsWith('/password-proof') && origin + path;

test("the example's fetch takes no password to another server", async () => {
  const other = await serve();
  const { url, heard } = await serve(passwordTo(other.url));
  render(<Approvals session={{ url, userId: 'ann', token: 'secret' }} onSignOut={() => {}} />);
  await press('Approve');
  await type('Password', 'correct horse');
  await press('Confirm');
  await seeOutcome({ status: 'failed', reason: 'adapter-error', detail: 'no-reply' });
  expect(heard.join()).toContain('correct horse');
  expect(other.heard).toEqual([]);
});

test("React Native's own fetch follows a 307, and the attempt then fails closed", async () => {
  const other = await serve();
  const { url, heard } = await serve(passwordTo(other.url));
  expect(await answerWithPassword(onReactNativeFetch(url))).toMatchObject({
    status: 'failed',
    detail: 'redirected',
  });
  // The password has gone, once, and the other server's proof is not used.
  expect(other.heard).toEqual([expect.stringContaining('correct horse')]);
  expect(heard.join()).not.toContain('/answer');
});

test('a list that came by a redirect is refused, so no password is asked for', async () => {
  const other = await serve();
  const { url } = await serve((path) => other.url + path);
  await expect(onReactNativeFetch(url).getNotifications()).rejects.toMatchObject({ detail: 'redirected' });
});

test('a URL that the platform spells in another way is no redirect', async () => {
  const { url } = await serve();
  const outcome = await answerWithPassword(onReactNativeFetch(`${url.toUpperCase()}/Prüfung/`));
  expect(outcome).toMatchObject({ status: 'submitted' });
});

test("an answer that was redirected is in doubt, whatever the other server's reply says", async () => {
  const other = await serve();
  const { url } = await serve((path) => path.endsWith('/answer') && other.url + path);
  expect(await answerWithPassword(onReactNativeFetch(url))).toMatchObject({ status: 'unconfirmed' });
});
