import { createStepUp, type Notification } from 'stepup-engine';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createDeviceSetUp } from 'stepup-engine/adapters/set-up';
import { createWebAuthnAdapter, isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
import { createInspector } from 'stepup-engine/inspect';
import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import type { PageConfig } from '../api-types.js';
import { createBankClient } from './bank/bank-client.js';
import { watchSentRequests } from './bank/watch-sent-requests.js';
import { type CardPrompt, createCardChart } from './card/card-chart.js';
import { createAppCheck } from './device/app-check.js';
import { enrolSigner } from './device/enrol-signer.js';
import { createPrompts } from './device/prompts.js';
import { createSimulatedSensor } from './device/simulated-sensor.js';
import { createStore } from './store.js';

/**
 * Creates the engine and its adapters. Given only `url` and `account`, the element would do that itself. This page
 * brings its own engine because it can simulate the sensor.
 */
export async function createServices(config: PageConfig, chartFrame: HTMLIFrameElement | null) {
  const signer = createBrowserSigner({ account: config.userId });
  const client = createVerifierClient({
    url: '/',
    headers: { authorization: `Bearer ${config.sessionToken}` },
    signer,
  });
  const bank = createBankClient(config);
  const prompts = createPrompts();
  const camera = createCameraAdapter({ client });
  // The sensor is chosen before any tap. If it fails, the other is not tried, because level 3 has no fallback.
  const isSensorSimulated =
    new URLSearchParams(location.search).has('simulate-sensor') || !(await isWebAuthnAvailable());
  const passkey = isSensorSimulated ? undefined : createWebAuthnAdapter({ client });
  const setUp = createDeviceSetUp({ client, signer, device: passkey, selfie: camera, storage: localStorage });

  const cardPrompt = createStore<CardPrompt | undefined>(undefined);
  const cardChart = createCardChart({
    fetchChallenge: ({ notification, signal }) => bank.issueCardChallenge(notification.id, signal),
    verify: client.method('card').verify,
    show: cardPrompt.set,
  });

  const options = {
    server: client.server,
    password: client.password,
    custom: createAppCheck(prompts),
    device: passkey ?? createSimulatedSensor(client, signer, prompts),
    selfie: camera,
    methods: {
      pin: codeMethod(client.method('pin')),
      strong: allOf('password', 'device'),
      handy: anyOf('device', 'pin'),
      card: defineMethod(cardChart),
    },
    inspect: createInspector({ target: chartFrame }),
    onError: console.error,
  };

  let lastTapped: Notification | undefined;
  function createEngine() {
    const stepUp = createStepUp(options);
    stepUp.subscribe(() => {
      lastTapped = stepUp.getSnapshot().attempt?.notification ?? lastTapped;
    });
    return stepUp;
  }
  const engine = createStore(createEngine());

  /** Returns the phone to its list, and makes it forget any lock, which an engine remembers until it expires. */
  function restartApp(): void {
    engine.getSnapshot().dispose();
    engine.set(createEngine());
  }

  // The signer is enrolled before anything can be sent, because a key can answer only requests that are newer than it.
  await enrolSigner(client, signer, bank.issueEnrolmentCode).catch(console.error);

  const sentRequests = watchSentRequests(bank);
  sentRequests.subscribe(() => {
    // The server is reachable again, so the engine lists at once instead of waiting for its next retry. A real app
    // does this when the network returns.
    const { getSnapshot, getNotifications } = engine.getSnapshot();
    if (!sentRequests.getSnapshot().error && getSnapshot().watch === 'offline')
      getNotifications().catch(console.error);
  });

  return {
    config,
    engine,
    screenOptions: { client, camera, setUp },
    isSensorSimulated,
    prompts,
    cardPrompt,
    bank,
    sentRequests,
    unlockUser: () => bank.unlock().then(restartApp),
    async sendAgain(): Promise<void> {
      const request = lastTapped;
      restartApp();
      if (request) await bank.sendAgain(request);
    },
  };
}

export type Services = Awaited<ReturnType<typeof createServices>>;
