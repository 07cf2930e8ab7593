import { StepUpError } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createApprovals } from 'stepup-engine/screens';
import { buildNotification } from 'stepup-engine/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { english } from '../../src/screens/languages/en.js';
import { loaders } from '../../src/screens/languages/loaders.js';
import { serverStart } from '../support/engine.js';
import { startScreen } from './start-screen.js';

const request = (id, parts) => buildNotification({ id, ...parts });
const signedOut = new StepUpError('invalid-reply', '401', { detail: 'unauthenticated' });
afterEach(() => {
  vi.unstubAllGlobals();
  delete loaders.xx;
});

test('connecting, empty, offline and signed out are told apart', async () => {
  const signIn = vi.fn();
  const screen = await startScreen({ notifications: [] }, { nextSteps: { 'sign-in': signIn } });
  expect(screen.first.page.notices.map(({ key }) => key)).toEqual(['connecting']);
  expect(screen.noticeKeys()).toEqual(['empty']);
  screen.network.failure = new Error('down');
  await screen.wait(5000);
  expect(screen.noticeKeys()).toEqual(['offline']);
  expect(screen.errors).toHaveLength(1);
  screen.network.failure = signedOut;
  await screen.wait(5000);
  expect(screen.noticeKeys()).toEqual(['signedOut']);
  await screen.press('Sign in again');
  expect(signIn).toHaveBeenCalledOnce();
});

test.each([
  [404, 'misconfigured'],
  [200, 'misconfigured'],
  [503, 'offline'],
])('a page of HTML with status %i shows as %s, and the developer gets the cause', async (status, key) => {
  const fetch = async () => ({ status, redirected: false, text: async () => '<html>' });
  const { server } = createVerifierClient({ url: 'http://127.0.0.1/wrong', fetch });
  const screen = await startScreen({}, {}, { server });
  await vi.waitFor(() => expect(screen.errors[0]?.message).toContain(`HTTP ${status}`));
  expect(screen.noticeKeys()).toEqual([key]);
});

test('an insecure page lists nothing, and says why', async () => {
  vi.stubGlobal('isSecureContext', false);
  const screen = await startScreen();
  expect([screen.noticeKeys(), screen.cardKeys()]).toEqual([['insecure'], []]);
  expect(screen.errors[0].message).toContain('HTTPS');
});

test('a missing engine shows as a fault of the app, and a wrong one is named', async () => {
  expect((await startScreen({}, { stepUp: undefined })).noticeKeys()).toEqual(['misconfigured']);
  expect(() => createApprovals({ stepUp: {} })).toThrow(/stepUp: found/);
});

test('an arrival goes to the end and is guarded, while older buttons keep working', async () => {
  const screen = await startScreen({ notifications: [request('a')] });
  const [card] = screen.page().cards;
  await screen.list(request('b'), request('a'));
  expect(screen.cardKeys()).toEqual(['a', 'b']);
  expect(screen.page().cards[0]).toBe(card);
  screen.button('Approve', 'b').press();
  expect(screen.calls).toEqual([]);
  screen.button('Approve', 'a').press();
  expect(screen.calls.map(({ notification }) => notification.id)).toEqual(['a']);
});

test('a request that leaves keeps its place, inert, until removing it moves no other', async () => {
  const screen = await startScreen({ notifications: ['a', 'b', 'c'].map((id) => request(id)) });
  const stale = screen.button('Approve', 'a');
  await screen.list(request('b'));
  expect(screen.cardKeys()).toEqual(['(a)', 'b', '(c)']);
  expect(screen.page().cards[0].buttons.map(({ isDisabled }) => isDisabled)).toEqual([true, true]);
  stale.press();
  expect(screen.page().name).toBe('requests');
  await screen.wait(60_000);
  expect(screen.cardKeys()).toEqual(['(a)', 'b']);
  screen.approvals.setActive(false);
  expect(screen.cardKeys()).toEqual(['b']);
});

test('a request whose text changes cannot be answered by a tap that was meant for the old text', async () => {
  const screen = await startScreen({ notifications: [request('a')] });
  const old = screen.button('Approve');
  await screen.list(request('a', { message: 'Send 9,000 EUR?' }));
  screen.button('Approve').press();
  await screen.wait();
  old.press();
  expect(screen.calls).toEqual([]);
});

test('a request whose text changes guards the buttons below it, which its new length may have moved', async () => {
  const screen = await startScreen({ notifications: [request('a'), request('b')] });
  await screen.list(request('a', { message: 'Longer.\n'.repeat(5) }), request('b'));
  screen.button('Approve', 'b').press();
  expect(screen.calls).toEqual([]);
});

test('a double tap answers one request, and does not close its outcome', async () => {
  const screen = await startScreen({ notifications: [request('a'), request('b')] });
  const other = screen.button('Approve', 'b');
  screen.button('Approve', 'a').press();
  await screen.wait(100);
  other.press();
  screen.button('Close').press();
  expect([screen.page().name, screen.calls.length]).toEqual(['outcome', 1]);
  await screen.wait();
  screen.button('Close').press();
  screen.button('Approve').press();
  expect([screen.cardKeys(), screen.calls.length]).toEqual([['b'], 1]);
});

test('a tick changes only the time of the cards that count down', async () => {
  const notifications = [request('a', { expiresAt: serverStart + 65_000 }), request('b')];
  const screen = await startScreen({ notifications });
  const before = screen.page().cards;
  await screen.wait(6000);
  const after = screen.page().cards;
  expect([before[0].time, after[0].time]).toEqual(['Time left: 1:05', 'Time left: 0:59']);
  expect(after[0].buttons).toBe(before[0].buttons);
  expect(after[1]).toBe(before[1]);
});

test('unreadable requests are counted, and no direction override reaches a card', async () => {
  const screen = await startScreen({ notifications: [{}, request('a', { message: '<b>\u202e9100' })] });
  expect(screen.page().notices[0].text).toBe('Requests that could not be read: 1');
  expect(screen.page().cards[0].text).toBe('<b>9100');
});

test('an ended session leaves nothing of the account, not even a closed card', async () => {
  const screen = await startScreen({ notifications: [request('a', { numberDigits: 2 })] });
  await screen.press('Approve');
  screen.network.failure = signedOut;
  await screen.list();
  expect(screen.noticeKeys()).toEqual(['signedOut']);
  expect(JSON.stringify(screen.approvals.getSnapshot())).not.toContain('Timber');
});

test('a subscriber is called at once, and one that throws does not stop the next', async () => {
  const { approvals, errors, press } = await startScreen();
  const seen = [];
  approvals.subscribe(() => {
    throw new Error('mine');
  });
  approvals.subscribe((view) => seen.push(view));
  expect(seen[0]).toBe(approvals.getSnapshot());
  await press('L1');
  expect(seen.at(-1).page.name).toBe('password');
  expect(errors[0].message).toBe('mine');
});

test('dispose ends the prompt, the watch and every timer, and empties the view', async () => {
  const screen = await startScreen({ authenticate: 'wait' });
  screen.button('L3').press();
  screen.approvals.dispose();
  await screen.wait(0);
  expect(screen.calls[0].signal.aborted).toBe(true);
  expect(screen.stepUp.getSnapshot().watch).toBeUndefined();
  expect(screen.clock.timers()).toEqual([]);
  expect(screen.page()).toMatchObject({ cards: [], buttons: [] });
});

test("a start that fails leaves no watch on the host's engine", async () => {
  const { stepUp, approvals } = await startScreen();
  approvals.dispose();
  expect(() => createApprovals({ stepUp, camera: {} })).toThrow(/camera: found/);
  expect(stepUp.getSnapshot().watch).toBeUndefined();
});

test('a session that ends while the screen is in the background leaves nothing of the account', async () => {
  const screen = await startScreen({ notifications: [request('a')] });
  screen.approvals.setActive(false);
  screen.network.failure = signedOut;
  await screen.list();
  expect(JSON.stringify(screen.approvals.getSnapshot())).not.toContain('Timber');
});

const pack = {
  language: 'xx',
  direction: 'rtl',
  texts: { ...english, requests: 'XX' },
  words: { titles: { submitted: 'XX done' } },
};

test("English shows until a language has loaded, and the host's texts come first", async () => {
  loaders.xx = async () => pack;
  const texts = { waiting: ({ count }) => `${count}!` };
  const screen = await startScreen({}, { language: ['zz', 'XX-YY'], texts });
  expect(screen.first.page.title).toBe('Requests');
  expect(screen.approvals.getSnapshot()).toMatchObject({
    language: 'xx',
    direction: 'rtl',
    page: { title: 'XX' },
    announcement: { text: '1!' },
  });
  await screen.press('L0');
  expect(screen.page().title).toBe('XX done');
});

test('a language that fails to load, or that loads after another was chosen, leaves English', async () => {
  loaders.xx = () => Promise.reject(new Error('no chunk'));
  const screen = await startScreen({}, { language: 'xx' });
  expect([screen.page().title, screen.errors[0].message]).toEqual(['Requests', 'no chunk']);
  loaders.xx = async () => pack;
  screen.approvals.setLanguage({ language: 'xx' });
  screen.approvals.setLanguage({ language: ['en', 'xx'] });
  await screen.wait();
  expect(screen.page().title).toBe('Requests');
});
