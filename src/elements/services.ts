import type { CameraAdapter, CameraSnapshot } from '../adapters/camera/types.js';
import { createVerifierClient } from '../adapters/http/create-verifier-client.js';
import type { DeviceSetUp } from '../adapters/set-up/types.js';
import { authenticate } from '../adapters/webauthn/authenticate.js';
import { createStepUp } from '../engine/create-step-up.js';
import { throwInvalidOption } from '../protocol/error.js';
import type { ApprovalsProperties } from './types.js';

/** Loads something at its first use. A load that fails is tried again at the next. */
function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () =>
    (loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    }));
}

/** A camera adapter whose code is fetched when a selfie or an enrolment begins. */
function createLazyCamera(create: () => Promise<CameraAdapter>): CameraAdapter {
  const listeners = new Set<(snapshot: CameraSnapshot) => void>();
  let snapshot: CameraSnapshot = { status: 'idle' };
  const load = lazy(async () => {
    const camera = await create();
    camera.subscribe((next) => {
      snapshot = next;
      for (const listener of listeners) listener(next);
    });
    return camera;
  });
  return {
    capture: async (call) => (await load()).capture(call),
    validate: async (call) => (await load()).validate(call),
    enrol: async (call) => (await load()).enrol(call),
    getSnapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

/**
 * Wires an engine to a verifier and to this browser. Only what the first list and a passkey's tap need is loaded at
 * once: a passkey's prompt cannot wait for a download, because it needs the tap's gesture.
 */
export function createServices(host: ApprovalsProperties, onError: (error: unknown) => void) {
  const {
    url,
    account,
    methods,
    inspect,
    options: { credentials, fetch, custom, timeouts, clock } = {},
  } = host;
  if (!url) return throwInvalidOption('url', url, 'where the verifier is mounted, such as "/stepup"');
  if (!account) return throwInvalidOption('account', account, 'a stable id of the signed-in user');

  const loadKeys = () => import('./device-keys.js');
  const loadSigner = lazy(async () => (await loadKeys()).createBrowserSigner({ account }));
  let { headers } = host;
  const client = createVerifierClient({
    url,
    credentials,
    fetch,
    headers() {
      // A renewed token is used at once, but a late request must never carry the next account's.
      if (host.account === account && host.url === url) headers = host.headers;
      return (typeof headers === 'function' ? headers() : headers) ?? {};
    },
    signer: { sign: async (text) => (await loadSigner()).sign(text) },
  });
  const camera = createLazyCamera(async () =>
    (await import('../adapters/camera/create-camera-adapter.js')).createCameraAdapter({ client, onError }),
  );
  const loadSetUp = lazy(async () => {
    const { createDeviceSetUp, createWebAuthnAdapter, storage } = await loadKeys();
    const device = createWebAuthnAdapter({ client });
    return createDeviceSetUp({ client, signer: loadSigner, device, selfie: camera, storage });
  });
  const setUp: DeviceSetUp = {
    check: async (call) => (await loadSetUp()).check(call),
    run: async (call) => (await loadSetUp()).run(call),
  };
  const stepUp = createStepUp({
    server: client.server,
    password: client.password,
    device: { authenticate: (call) => authenticate(client, call) },
    selfie: camera,
    methods: typeof methods === 'function' ? methods(client) : methods,
    custom,
    timeouts,
    clock,
    inspect,
    onError,
  });
  return { stepUp, client, camera, setUp };
}
