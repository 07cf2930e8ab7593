// Takes screenshots of the built inspector while an engine with scripted adapters runs. It needs Chromium:
// node --import tsx scripts/inspector-screenshots.mjs FOLDER [SCENE...]
// The manual's images are the scenes `visualizer` and `method`, in the folder docs/images.
import { setTimeout as sleep } from 'node:timers/promises';
import { createStepUp } from 'stepup-engine';
import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { createInspector } from 'stepup-engine/inspect';
import { createChartInput, machines } from 'stepup-engine/machines';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { createActor } from 'xstate';
import { startInspectorServer } from '../dist/esm/cli/inspect-server.js';
import { createCardMethod } from '../examples/recipes/card-reader.js';
import { createMethods } from '../examples/recipes/methods.js';
import { createCheckoutMachine } from '../examples/recipes/own-chart.js';
import { createTransferChart } from '../test/inspect/charts.js';
import { launchChromium } from '../test/support/chromium.js';

/** Gives each step a time that can be seen. */
const pause = () => sleep(400);
const replyLater = (reply) => () => sleep(120, reply);

function startApp(inspect, script = {}, options = {}) {
  const notifications = [];
  const { adapters, calls } = createScriptedAdapters({ notifications, ...script });
  const methods = {
    ...createMethods({ verify: replyLater({ ok: true }) }),
    card: createCardMethod(() => new Promise(() => {})),
  };
  const stepUp = createStepUp({ ...adapters, methods, inspect, ...options });
  async function list(label, authlevel, authenticator) {
    const actions = [{ label, action: 'YES', authlevel, authenticator }];
    const id = `payment-${notifications.length + 1}`;
    notifications.push(buildNotification({ id, actions }));
    await stepUp.getNotifications();
    return stepUp.getSnapshot().notifications.find((notification) => notification.id === id);
  }
  async function tap(...button) {
    void stepUp.updateNotification((await list(...button)).id, 'YES');
  }
  const resolve = (result) => calls.at(-1).resolve(result);
  return { ...stepUp, adapters, list, tap, resolve };
}

async function play(...steps) {
  for (const step of steps) {
    await step();
    await pause();
  }
}

/** A camera that works, and a verifier that never finds a face in its frames. */
function createCamera() {
  const guidedSelfie = {
    start: replyLater({ ok: true, guided: true, nonce: 'nonce', steps: 2 }),
    getHint: replyLater({ ok: true, guided: true, hint: 'no-face' }),
  };
  const adapter = createExpoCameraAdapter({
    client: { guidedSelfie, getSelfieChallenge() {}, proveSelfie() {}, enrolFace() {} },
    File: class {},
    camera: { requestCameraPermissionsAsync: replyLater({ granted: true }) },
  });
  const unsubscribe = adapter.subscribe(({ preview }) => {
    if (!preview) return;
    unsubscribe();
    preview.props.ref({ takePictureAsync: replyLater({ base64: 'frame' }), async pausePreview() {} });
    preview.props.onCameraReady();
  });
  return adapter;
}

/** A scene can `start` an app, `run` a host's chart, and `press` the inspector's buttons. */
const scenes = {
  async visualizer({ start }) {
    const refusal = { ok: false, reason: 'refused', detail: 'credential-too-new' };
    const app = start({
      authorize: 'wait',
      authenticate: 'wait',
      capture: 'wait',
      validate: 'wait',
      submit: 'wait',
    });
    await play(() => app.tap('Reject', 0), app.resolve);
    await play(
      () => app.tap('Approve', 1),
      () => app.setPassword('password'),
      app.resolve,
    );
    await play(() => app.tap('Confirm login', 2), app.cancel);
    await play(
      () => app.tap('Approve', 3),
      () => app.resolve(refusal),
    );
    await play(
      () => app.tap('Approve payment', 4),
      () => app.setIDVSelfieProcessStartConfirmation(true),
      app.resolve,
    );
  },
  async method({ start, press }) {
    const app = start();
    await play(
      () => app.tap('Approve', 2, 'card'),
      () => app.answer('12345678'),
      () => press('Open card'),
    );
  },
  async level2({ start }) {
    await start().tap('Approve', 2, 'strong');
  },
  async allOf({ start, press }) {
    await play(
      () => start().tap('Approve', 2, 'strong'),
      () => press('Open strong'),
    );
  },
  async code({ start, press }) {
    await play(
      () => start().tap('Approve', 2, 'pin'),
      () => press('Open code'),
    );
  },
  async sequence({ start, press }) {
    const app = start({ verify: 'wait', authenticate: 'wait', submit: 'wait' });
    await play(
      () => app.tap('Approve', 2, 'strong'),
      () => app.setPassword('password'),
      app.resolve,
    );
    await play(
      app.skipStep,
      () => app.answer('1234'),
      app.resolve,
      () => press('Sequence'),
    );
  },
  async capture({ start, press }) {
    const app = start({}, { selfie: createCamera() });
    await play(
      () => app.tap('Approve', 4),
      () => app.setIDVSelfieProcessStartConfirmation(true),
    );
    await press('Open selfieCapture');
  },
  async framing(tools) {
    await play(
      () => scenes.capture(tools),
      () => tools.press('Open captureFraming'),
    );
  },
  async watch({ start, press }) {
    await play(
      () => start().watch(),
      () => press(/^watch/),
    );
  },
  async checkout({ start, run, press }) {
    const { list, adapters } = start({ authenticate: 'wait' });
    const checkout = run(createCheckoutMachine(await list('Approve', 3), adapters));
    await play(
      () => checkout.send({ type: 'pay' }),
      () => press('Back to the parent chart'),
    );
  },
  async host({ start, run }) {
    const { list, adapters } = start();
    const notification = await list('Approve', 3);
    const input = () => createChartInput({ notification, action: 'YES', adapters });
    const host = run(createTransferChart({ src: machines[3], input }));
    await play(...['signIn', 'next', 'attach'].map((type) => () => host.send({ type })));
  },
  async wholeHost(tools) {
    await play(
      () => scenes.host(tools),
      () => tools.press('Fit to view'),
    );
  },
};

const [folder = 'reports/screenshots', ...asked] = process.argv.slice(2);
const browser = await launchChromium();
try {
  for (const name of asked.length > 0 ? asked : Object.keys(scenes)) {
    const server = await startInspectorServer({ port: 0, host: '127.0.0.1', origins: [] });
    const inspect = createInspector({ url: server.url });
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, deviceScaleFactor: 1.5 });
    await page.goto(server.url);
    await page.locator('[data-chart]').waitFor();
    const stops = [];
    await scenes[name]({
      start(...args) {
        const app = startApp(inspect, ...args);
        stops.push(app.dispose);
        return app;
      },
      run(chart) {
        const actor = createActor(chart, { inspect }).start();
        stops.push(() => actor.stop());
        return actor;
      },
      press: (label) => page.getByRole('button', { name: label, exact: true }).click(),
    });
    await page.mouse.move(0, 0);
    await sleep(1500);
    await page.screenshot({ path: `${folder}/${name}.png` });
    for (const stop of stops) stop();
    inspect.close();
    await page.close();
    await server.close();
  }
} finally {
  await browser.close();
}
