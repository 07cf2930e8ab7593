import { createStepUp } from 'stepup-engine';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createInspector } from 'stepup-engine/inspect';
import type { PageConfig } from '../shapes.js';
import { createBank } from './bank/bank.js';
import { followSent } from './bank/sent-feed.js';
import { createAppCheck } from './device/app-check.js';
import { enrolSigner } from './device/enrol-signer.js';
import { createKeyring } from './device/keyring.js';
import { createQuestions } from './device/questions.js';
import { createStore } from './store.js';

/** All that an app gives the engine. Start here when you copy the playground. */
export async function createServices(config: PageConfig, chart: HTMLIFrameElement | null) {
  const signer = createBrowserSigner({ account: config.userId });
  const client = createVerifierClient({
    url: '/',
    headers: { authorization: `Bearer ${config.sessionToken}` },
    signer,
  });
  const bank = createBank(config);
  const questions = createQuestions();
  const camera = createCameraAdapter({ client });
  const keyring = createKeyring(client, camera, questions, () =>
    enrolSigner(client, signer, bank.issueEnrolmentCode),
  );
  const inspect = createInspector({ target: chart });

  const createEngine = () =>
    createStepUp({
      server: client.server,
      password: client.password,
      custom: createAppCheck(questions),
      device: keyring.device,
      selfie: camera,
      inspect,
      onError: console.error,
    });
  const engine = createStore(createEngine());

  // Before anything can be sent, since a key answers only newer requests. After a failure the phone offers it again.
  await keyring.enrolSigner().catch(keyring.refresh);

  const feed = followSent(bank);
  feed.subscribe(() => {
    if (feed.getSnapshot().fault) return;
    keyring.refresh().catch(console.error);
    // As an app would when the network returns: the watch then need not sit out its pause.
    const { getSnapshot, getNotifications } = engine.getSnapshot();
    if (getSnapshot().watch === 'offline') getNotifications().catch(console.error);
  });

  async function liftLocks(): Promise<void> {
    await bank.unlock();
    // An engine remembers a lock until its time is up, so a new one takes over.
    engine.getSnapshot().dispose();
    engine.set(createEngine());
  }

  return { config, engine, report: client.report, camera, keyring, questions, bank, feed, liftLocks };
}

export type Services = Awaited<ReturnType<typeof createServices>>;
