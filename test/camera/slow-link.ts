// The real engine, camera adapter, client and verifier on a fake clock, with a link of a given speed between them.
import { setImmediate } from 'node:timers/promises';
import { createStepUp } from 'stepup-engine';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createVerifier } from 'stepup-verifier';
import { onTestFinished, vi } from 'vitest';
import { frameOf, takeSelfie } from '../../verifier/test/support/authenticators.js';
import { approval, requestWith } from '../../verifier/test/support/host.js';
import { optionsWith } from '../../verifier/test/support/start.js';
import { guidedOptions, poseFor, textGuide } from '../../verifier/test/support/text-guide.js';
import { installPlatform } from './platform.js';

const url = 'https://bank.example';
const headers = { 'x-user': '"ann"' };
/** As large as the reference provider's. */
const baselineBytes = 4620;
const packetBytes = 4096;

export const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// A picture is text, padded to the size of a JPEG, which may be half as large at a quality of 0.5 as at 0.85.
const pad = (text, bytes) => Buffer.from(text.padEnd(bytes));
const unpad = (bytes) => Buffer.from(Buffer.from(bytes).toString().trim());

/** Runs the fake clock from timer to timer until the work is done. */
async function finish(work) {
  let isDone = false;
  const result = work.finally(() => {
    isDone = true;
  });
  result.catch(() => {});
  for (await setImmediate(); !isDone; await setImmediate()) await vi.advanceTimersToNextTimerAsync();
  return result;
}

/** A `fetch` whose body reaches the verifier packet by packet, and breaks off when the request is aborted. */
function throttle(verifier, link) {
  async function deliver(to, { body, signal, ...init }) {
    let rest = Buffer.from(body ?? '');
    await wait(link.delayMs / 2);
    const packets = new ReadableStream({
      async pull(stream) {
        const packet = rest.subarray(0, packetBytes);
        rest = rest.subarray(packetBytes);
        await wait((packet.length * 8) / link.kbits);
        if (signal?.aborted) return stream.error(signal.reason);
        stream.enqueue(packet);
        if (rest.length === 0) stream.close();
      },
    });
    const reply = await verifier.fetch(
      new Request(to, { ...init, ...(body && { body: packets, duplex: 'half' }) }),
    );
    await wait(link.delayMs / 2);
    return (await link.losesReply(to, await reply.clone().json())) ? new Promise(() => {}) : reply;
  }
  return (to, init) =>
    new Promise((resolve, reject) => {
      init.signal?.addEventListener('abort', () => reject(init.signal.reason));
      deliver(to, init).then(resolve, reject);
    });
}

function createProvider(world) {
  const { selfie } = guidedOptions({
    async frame({ frame }) {
      await wait(world.providerMs);
      return { ok: true, baseline: pad(unpad(frame).toString(), baselineBytes) };
    },
    async watch({ template, baseline, frame }) {
      await wait(world.providerMs);
      return textGuide.watch({ template, baseline: unpad(baseline), frame: unpad(frame) });
    },
  });
  const { provider } = selfie;
  const verify = ({ selfie: { baseline, steps }, ...call }) =>
    provider.verify({
      ...call,
      selfie: {
        baseline: baseline.map(unpad),
        steps: steps.map((step) => ({ ...step, frames: step.frames.map(unpad) })),
      },
    });
  return { ...selfie, provider: { ...provider, verify } };
}

/** `conditions` changes `world`, which a test may also change midway. `delayMs` is a whole round trip's. */
export async function openSlowLink(conditions, { isGuided = true, ...options } = {}) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  onTestFinished(() => {
    vi.unstubAllGlobals();
    vi.useRealTimers();
  });
  const world = {
    kbits: 10_000,
    delayMs: 50,
    losesReply: () => false,
    providerMs: 70,
    frameBytes: 45_000,
    reactionMs: 800,
    ...conditions,
  };
  const verifier = await createVerifier(
    optionsWith({ authenticateEnterprise: () => 'bank', selfie: createProvider(world), log() {} }),
  );
  onTestFinished(() => finish(verifier.close()));

  const fetch = (to, init) => verifier.fetch(new Request(to, init));
  const direct = createVerifierClient({ url, headers, fetch });
  await direct.enrolFace({ frames: [frameOf('ann')], approval });
  vi.advanceTimersByTime(1000);
  const body = JSON.stringify(requestWith({ expires_in: 3600 }));
  await fetch(`${url}/generateRVN.htm`, { method: 'POST', body });

  const client = createVerifierClient({ url, headers, fetch: throttle(verifier, world) });
  const camera = createCameraAdapter({
    client: isGuided ? client : { ...client, guidedSelfie: undefined },
    ...options,
  });
  const stepUp = createStepUp({ server: client.server, selfie: camera, onError() {} });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  const [notification] = (await finish(stepUp.getNotifications())).notifications;

  /** Each preview, with the time at which it was shown. */
  const shown = [];
  const qualities = [];
  camera.subscribe(({ preview }) => preview && shown.push({ ...preview, at: Date.now() }));
  installPlatform().picture = (_, quality) => {
    const obeyed = shown.findLast(({ at }) => at + world.reactionMs <= Date.now());
    const text = `ann/${poseFor(obeyed?.instruction ?? 'look-straight')}`;
    qualities.push(quality);
    return pad(text, world.frameBytes * (quality > 0.5 ? 1 : 0.5)).toString('base64');
  };

  return {
    world,
    shown,
    qualities,
    /** Changes the world once the person is asked for this movement. */
    atStep: (step, changes) =>
      camera.subscribe(({ preview }) => preview?.step === step && Object.assign(world, changes)),
    enrol: () => finish(camera.enrol({ approval })),
    async tap() {
      const { status, reason, detail } = await finish(stepUp.updateNotification(notification.id, 'TRUST'));
      // The report of a fault may still be on its way.
      await finish(wait(30_000));
      return [status, reason, detail].filter(Boolean).join(' ');
    },
    /** Fails once more, to read how many attempts were counted. */
    async counted() {
      const action = notification.actions.find((item) => item.action === 'TRUST');
      const { signal } = new AbortController();
      return 4 - (await takeSelfie(direct, { notification, action, signal }, 'bob')).attemptsLeft;
    },
  };
}
