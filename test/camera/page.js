// The smallest host of level 4: the real engine and adapters, a preview and the instruction.
import { createStepUp } from 'stepup-engine';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';

const client = createVerifierClient({ url: '/', headers: { 'x-user': JSON.stringify('ann') } });
const { stepMs = 200, isGuided = true } = window.settings ?? {};
const camera = createCameraAdapter({
  client: isGuided ? client : { ...client, guidedSelfie: undefined },
  stepMs,
});

const video = Object.assign(document.createElement('video'), { autoplay: true, muted: true });
const caption = document.createElement('p');
document.body.append(video, caption);
camera.subscribe(({ preview }) => {
  if (video.srcObject !== (preview?.stream ?? null)) video.srcObject = preview?.stream ?? null;
  caption.dataset.instruction = preview?.instruction ?? 'look-straight';
  caption.textContent = preview?.hint ?? '';
});

/** Every other way to authenticate would pass, and tells when it is offered. */
const offered = [];
const offer = (name) => async () => {
  offered.push(name);
  return { ok: true };
};
const stepUp = createStepUp({
  server: client.server,
  selfie: camera,
  password: { verify: offer('password') },
  device: { authenticate: offer('device') },
  custom: { authorize: offer('custom') },
  timeouts: { network: 150_000 },
});
stepUp.on('getPassword', offer('getPassword'));

async function tap(id, { confirm = true, ...options } = {}) {
  await stepUp.getNotifications();
  const states = new Set();
  const unsubscribe = [
    stepUp.subscribe(({ attempt }) => attempt && states.add(attempt.state)),
    stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
      stepUp.setIDVSelfieProcessStartConfirmation(confirm, options),
    ),
  ];
  const { status, reason, retryAfterMs } = await stepUp.updateNotification(id, 'TRUST');
  for (const stop of unsubscribe) stop();
  return { status, reason, retryAfterMs, detail: camera.getSnapshot().failure?.detail, states: [...states] };
}

Object.assign(window, { stepUp, camera, offered, tap });
