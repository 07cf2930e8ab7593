// Runs in the browser: mounts the element on an engine with scripted adapters, and opens any of its pages.
import { createStepUp, StepUpError } from 'stepup-engine';
import 'stepup-engine/elements';
import { codeMethod, defineMethod, reveal } from 'stepup-engine/methods';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { createMachine } from 'xstate';

const never = () => new Promise(() => {});
const pass = async () => ({ ok: true });
const wrong = { ok: false, reason: 'wrong-password' };

export async function until(description, read) {
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; ) {
    const found = read();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve));
  }
  throw new Error(`The element shows no ${description}.`);
}

const cardReader = createMachine({
  initial: 'asking',
  context: {},
  states: {
    asking: {
      meta: { question: 'card' },
      on: { answer: { guard: ({ event }) => reveal(event.answer) === '4711', target: 'done' } },
    },
    done: { type: 'final' },
  },
  output: { ok: true },
});

function createCamera() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 320, height: 240 });
  const stream = canvas.captureStream();
  const context = canvas.getContext('2d');
  context.fillStyle = '#8a97a8';
  context.fillRect(0, 0, 320, 240);
  const preview = { stream, mirror: true, instruction: 'turn-left', hint: 'too-dark', step: 2, steps: 6 };
  return { getSnapshot: () => ({ status: 'capturing', preview }), subscribe: () => () => {} };
}

export function buildRequest({ method, labels = [], ...parts } = {}) {
  const request = buildNotification({ createdAt: Date.now(), expiresAt: Date.now() + 290_000, ...parts });
  if (method) request.actions[0].authenticator = method;
  for (const [index, label] of labels.entries()) request.actions[index].label = label;
  return request;
}

export function mount({ request, script, listing, missing = [], ...properties } = {}) {
  const notifications = script?.notifications ?? [buildRequest({ id: 'n1', ...request })];
  const { adapters, calls } = createScriptedAdapters({ notifications, ...script });
  const stepUp = createStepUp({
    ...adapters,
    server: { ...adapters.server, ...(listing && { getNotifications: listing }) },
    methods: {
      sms: codeMethod({ send: pass, verify: async () => wrong }),
      card: defineMethod(cardReader),
    },
  });
  const past = { ...buildRequest(request), update_ts_epoch: Date.now() };
  const client = {
    report: pass,
    listCredentials: async () => [
      { id: 'a', kind: 'webauthn', name: 'Work laptop', createdAt: Date.now() },
      { id: 'b', kind: 'face', name: '', createdAt: Date.now() },
    ],
    getHistory: async () => ({
      history: [
        { ...past, status: 'UPDATED', action_performed: 'YES' },
        { ...past, notification_uuid: 'older', status: 'EXPIRED' },
      ],
      total: 3,
    }),
  };
  const setUp = { check: async () => ({ done: [], missing }), run: never };
  const options = { client, setUp, camera: createCamera(), tapGuardMs: 0 };
  const element = Object.assign(document.createElement('stepup-approvals'), {
    stepUp,
    options,
    ...properties,
  });
  element.addEventListener('stepup-error', (event) => event.preventDefault());
  document.querySelector('main').replaceChildren(element);
  async function list(...items) {
    notifications.splice(0, Infinity, ...items);
    await stepUp.getNotifications();
  }
  globalThis.mounted = { element, stepUp, calls, notifications, list };
  return globalThis.mounted;
}

const approve = '.card .primary button';
const notMe = '.card .plain button';
const devices = '.toolbar :first-child button';
const failWith = (error) => () => Promise.reject(error);
const level = (authlevel, more) => ({ request: { authlevel, ...more } });

/** Each page: how to mount it, what shows that it is open, and what to press or type on the way. */
const pages = {
  requests: [level(3), '.card'],
  connecting: [{ listing: never }, '.notice .spinner'],
  empty: [{ script: { notifications: [] } }, '.notice .icon'],
  offline: [{ listing: failWith(new Error('No network.')) }, '.notice.warning'],
  signedOut: [
    {
      listing: failWith(
        new StepUpError('invalid-reply', 'The session has ended.', { detail: 'unauthenticated' }),
      ),
      nextSteps: { 'sign-in': () => {} },
    },
    '.notice button',
  ],
  misconfigured: [{ stepUp: undefined }, '.notice.error'],
  notSetUp: [{ missing: ['signer'] }, '.notice button'],
  checkout: [{ ...level(1), only: 'n1' }, '.card'],
  number: [level(0, { numberDigits: 3 }), 'input', approve],
  password: [{ ...level(1), script: { verify: wrong } }, '#error', approve, { type: 'guess' }],
  code: [level(2, { method: 'sms' }), 'input', approve],
  question: [level(2, { method: 'card' }), 'input', approve],
  check: [{ ...level(2), script: { authorize: 'wait' } }, '.status', approve],
  device: [{ ...level(3), script: { authenticate: 'wait' } }, '.status', approve],
  consent: [level(4), '[data-page=consent]', approve],
  camera: [
    { ...level(4), script: { capture: 'wait' } },
    'video',
    approve,
    '[data-page=consent] .primary button',
  ],
  sending: [{ script: { submit: 'wait' } }, '.dimmed', approve],
  submitted: [{}, '.header.success', approve],
  failed: [
    { ...level(3), script: { authenticate: { ok: false, reason: 'not-enrolled' } } },
    '.header.error',
    approve,
  ],
  unconfirmed: [
    { script: { submit: new Error('Lost.'), checkAnswer: new Error('Lost.') } },
    '.header.warning',
    approve,
  ],
  report: [{}, '.danger', notMe],
  reported: [{}, '.header.success', notMe, '.danger button'],
  setUp: [{ missing: ['signer', 'face'] }, 'input', '.notice button'],
  devices: [{}, '[data-page=devices] .card', devices],
  remove: [{}, '.danger', devices, '[data-page=devices] .card button'],
  history: [{}, '[data-page=history] .card', '.toolbar :last-child button'],
};

async function openPage(name, { request, ...properties } = {}) {
  const [{ only, ...settings }, sign, ...steps] = pages[name];
  const { element } = mount({ ...settings, ...properties, request: { ...settings.request, ...request } });
  element.request = only;
  const find = (selector) =>
    until(`${selector} on "${name}"`, () => element.shadowRoot.querySelector(selector));
  for (const step of steps) {
    if (step.type) {
      const input = await find('input');
      input.value = step.type;
      input.form.requestSubmit();
    } else (await find(`${step}[aria-disabled=false]`)).click();
  }
  await find(sign);
}

globalThis.gallery = { pageNames: Object.keys(pages), openPage, mount, buildRequest };
