import { createStepUp } from 'stepup-engine';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createInspector } from 'stepup-engine/inspect';
import type { PageConfig } from '../api-types.js';
import { createBankClient } from './bank/bank-client.js';
import { watchSentRequests } from './bank/watch-sent-requests.js';
import { createAppCheck } from './device/app-check.js';
import { createCredentialManager } from './device/credentials.js';
import { enrolSigner } from './device/enrol-signer.js';
import { createPrompts } from './device/prompts.js';
import { createStore } from './store.js';

/** Creates the engine and its adapters. Start here when you copy the playground. */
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
  const credentialManager = createCredentialManager(client, camera, prompts, () =>
    enrolSigner(client, signer, bank.issueEnrolmentCode),
  );
  const inspect = createInspector({ target: chartFrame });

  const createEngine = () =>
    createStepUp({
      server: client.server,
      password: client.password,
      custom: createAppCheck(prompts),
      device: credentialManager.device,
      selfie: camera,
      inspect,
      onError: console.error,
    });
  const engine = createStore(createEngine());

  // The signer is enrolled before anything can be sent, because a key can answer only requests that are newer than
  // it. If enrolment fails, the phone shows a button to try again.
  await credentialManager.enrolSigner().catch(credentialManager.refresh);

  const sentRequests = watchSentRequests(bank);
  sentRequests.subscribe(() => {
    if (sentRequests.getSnapshot().error) return;
    credentialManager.refresh().catch(console.error);
    // The server is reachable again, so the engine lists at once instead of waiting for its next retry. A real app
    // does this when the network returns.
    const { getSnapshot, getNotifications } = engine.getSnapshot();
    if (getSnapshot().watch === 'offline') getNotifications().catch(console.error);
  });

  async function unlockUser(): Promise<void> {
    await bank.unlock();
    // An engine remembers a lock until it expires, so the engine is replaced.
    engine.getSnapshot().dispose();
    engine.set(createEngine());
  }

  return {
    config,
    engine,
    report: client.report,
    camera,
    credentialManager,
    prompts,
    bank,
    sentRequests,
    unlockUser,
  };
}

export type Services = Awaited<ReturnType<typeof createServices>>;
