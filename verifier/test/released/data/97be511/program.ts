// A host's code, written against the types of the release. It is compiled and never run. Do not edit it.
import {
  type Action,
  type AdapterCall,
  type Adapters,
  type AttemptSnapshot,
  type AttemptState,
  type CancelReason,
  type Clock,
  createStepUp,
  type FailureReason,
  type GenerateRvnRequest,
  localize,
  type Notification,
  type NotificationList,
  type Outcome,
  type RefusalReason,
  type StepUp,
  StepUpError,
  type StepUpEvents,
  type StepUpSnapshot,
  validateActions,
  validateRequest,
} from 'stepup-engine';
import {
  type CameraAdapter,
  type CameraPreview,
  type CameraSnapshot,
  createCameraAdapter,
  type Instruction,
} from 'stepup-engine/adapters/camera';
import { createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
import { createExpoAdapter } from 'stepup-engine/adapters/expo';
import {
  createVerifierClient,
  type EnrolledCredential,
  type Movement,
  type VerifierClient,
} from 'stepup-engine/adapters/http';
import {
  createReactNativeBiometricsAdapter,
  enrolReactNativeBiometrics,
  type ReactNativeBiometricsAdapterOptions,
} from 'stepup-engine/adapters/react-native-biometrics';
import { createWebAuthnAdapter, enrolWebAuthn } from 'stepup-engine/adapters/webauthn';
import { createInspector } from 'stepup-engine/inspect';
import { createRdnaClient, type RdnaClient } from 'stepup-engine/relid';
import {
  buildNotification,
  type CallName,
  checkAdapter,
  createManualClock,
  createScriptedAdapters,
  type Driver,
  runScenarios,
} from 'stepup-engine/testing';
import {
  type BiometricProvider,
  basicAuth,
  createVerifier,
  type ProofType,
  type StatusRecord,
  type Verifier,
  VerifierError,
  type VerifierErrorCode,
  type VerifierHooks,
  type VerifierOptions,
} from 'stepup-verifier';
import { createFaceProvider, type FaceProvider } from 'stepup-verifier/face';

declare const notification: Notification;
declare const biometrics: ReactNativeBiometricsAdapterOptions['biometrics'];
declare const stream: MediaStream;

// Closed sets, on which a host switches exhaustively.

type Same<A, B> = [A, B] extends [B, A] ? true : false;
true satisfies Same<Outcome['status'], 'submitted' | 'cancelled' | 'failed' | 'unconfirmed'>;
true satisfies Same<CancelReason, 'user-cancelled' | 'system-cancelled' | 'selfie-declined' | 'disposed'>;
true satisfies Same<
  FailureReason,
  | 'attempts-exhausted'
  | 'password-expired'
  | 'not-verified'
  | 'locked-out'
  | 'not-enrolled'
  | 'unsupported'
  | 'permission-denied'
  | 'liveness-failed'
  | 'face-mismatch'
  | 'expired'
  | 'already-answered'
  | 'refused'
  | 'timeout'
  | 'adapter-error'
>;
true satisfies Same<RefusalReason, FailureReason | Exclude<CancelReason, 'disposed'> | 'wrong-password'>;
true satisfies Same<
  AttemptState,
  | 'updateNotification'
  | 'passwordPrompt'
  | 'verifyingPassword'
  | 'customCheck'
  | 'deviceAuthentication'
  | 'selfieConfirmation'
  | 'selfieCapture'
  | 'liveness'
  | 'submitting'
>;
true satisfies Same<Movement, 'turn-left' | 'turn-right'>;
true satisfies Same<Instruction, 'look-straight' | Movement>;
true satisfies Same<CameraSnapshot['status'], 'idle' | 'opening' | 'capturing' | 'checking'>;
true satisfies Same<EnrolledCredential['kind'], 'webauthn' | 'device-key' | 'software-key' | 'face'>;
true satisfies Same<CallName, 'verify' | 'authorize' | 'authenticate' | 'capture' | 'validate' | 'submit'>;
true satisfies Same<StatusRecord['status'], 'ACTIVE' | 'UPDATED' | 'EXPIRED' | 'CANCELLED'>;
true satisfies Same<VerifierErrorCode, 'invalid-options' | 'database-unavailable' | 'database-too-new'>;
true satisfies Same<
  ProofType,
  'none' | 'password' | 'custom' | 'webauthn' | 'device-key' | 'software-key' | 'unverified' | 'selfie'
>;

// The app's side, by hand.

const action: Action = { label: 'Pay', action: 'PAY', authlevel: 3 };
const call: AdapterCall = { notification, action, signal: new AbortController().signal };
const outcome: Outcome = {
  notificationId: 'n',
  action: 'PAY',
  authlevel: 3,
  status: 'failed',
  reason: 'refused',
};
const attempt: AttemptSnapshot = {
  notification,
  action: 'PAY',
  authlevel: 1,
  state: 'passwordPrompt',
  canCancel: true,
  attemptsLeft: 3,
  retry: false,
};
const snapshot: StepUpSnapshot = { notifications: [notification], invalid: [], attempt, outcome };
declare const list: NotificationList;

const adapters = {
  server: {
    getNotifications: async ({ query }) => ({ notifications: [], total: query?.recordCount }),
    submit: async ({ proof, idempotencyKey }) =>
      proof && idempotencyKey ? { ok: true } : { ok: false, reason: 'refused' },
  },
  password: {
    verify: async ({ password }) => ({ ok: false, reason: 'wrong-password', attemptsLeft: password.length }),
  },
  custom: { authorize: async () => ({ ok: true, proof: { pin: 1 } }) },
  device: { authenticate: async () => ({ ok: false, reason: 'locked-out', retryAfterMs: 1 }) },
  selfie: {
    capture: async ({ camera }) => ({ ok: true, selfie: camera }),
    validate: async () => ({ ok: true }),
  },
} satisfies Adapters;

const clock: Clock = { setTimeout: () => 1, clearTimeout() {} };

class OwnStepUp implements StepUp {
  getNotifications = async () => list;
  updateNotification = async (_id: string, _action: string) => outcome;
  setPassword = () => true;
  setIDVSelfieProcessStartConfirmation = () => true;
  cancel = () => true;
  on =
    <Name extends keyof StepUpEvents>(_event: Name, _listener: (payload: StepUpEvents[Name]) => void) =>
    () => {};
  getSnapshot = () => snapshot;
  subscribe = () => () => {};
  dispose = () => {};
}

const credential: EnrolledCredential = { id: 'c', kind: 'face', name: 'Face', createdAt: 0 };
const client: VerifierClient = {
  server: adapters.server,
  password: adapters.password,
  getDeviceChallenge: async () => ({ ok: true, nonce: 'n', statement: 's' }),
  proveDevice: async () => ({ ok: true, proof: 'p' }),
  getSelfieChallenge: async () => ({ ok: true, nonce: 'n', movements: ['turn-left'], expiresInMs: 1 }),
  proveSelfie: async ({ steps }) => ({ ok: false, reason: 'face-mismatch', message: `${steps.length}` }),
  startWebAuthnEnrolment: async () => ({ ok: true, nonce: 'n', options: {} }),
  finishWebAuthnEnrolment: async () => ({ ok: true, credential }),
  enrolKey: async () => ({ ok: true, credential }),
  enrolFace: async () => ({ ok: true, credential }),
  listCredentials: async () => [credential],
  revokeCredential: async () => true,
  deleteFace: async () => true,
  getHistory: async () => ({ history: [], total: 0 }),
};

const preview: CameraPreview = { stream, instruction: 'look-straight', mirror: true, step: 1, steps: 5 };
const ownCamera: CameraAdapter = {
  capture: async () => ({
    ok: true,
    selfie: { nonce: 'n', baseline: ['AA=='], steps: [[new Uint8Array()]] },
  }),
  validate: ({ selfie, ...rest }) => client.proveSelfie({ ...rest, ...selfie }),
  enrol: async () => ({ ok: true, credential }),
  getSnapshot: () => ({ status: 'capturing', preview }),
  subscribe: () => () => {},
};

const driver: Driver = {
  tap() {},
  enterPassword() {},
  confirmSelfie() {},
  cancel() {},
  dispose() {},
  outcome: () => outcome,
};

const ownRdna: RdnaClient = {
  addListener: () => ({ remove() {} }),
  getNotifications() {},
  getNotificationHistory() {},
  updateNotification() {},
  setPassword() {},
  setIDVSelfieProcessStartConfirmation() {},
};

// The factories take those, and what they return has the released types.

const { getSelfieChallenge, proveSelfie, enrolFace, getDeviceChallenge, proveDevice, enrolKey } = client;
const deviceClient = { getDeviceChallenge, proveDevice };
const camera = createCameraAdapter({ client: { getSelfieChallenge, proveSelfie, enrolFace }, stepMs: 1 });
camera.getSnapshot().preview?.stream satisfies MediaStream | undefined;
camera.enrol({ approval: '1', camera: 'back' });
camera.validate({ ...call, selfie: { nonce: 'n', baseline: [], steps: [] } });
camera.capture({ ...call, camera: 'front' }).then((result) => result.ok && result.selfie.steps.length);
camera satisfies CameraAdapter;

for (const device of [
  createWebAuthnAdapter({ client: deviceClient }),
  createReactNativeBiometricsAdapter({ client: deviceClient, biometrics }),
  createExpoAdapter({ localAuthentication: { authenticateAsync: async () => ({ success: true }) } }),
  createCapacitorAdapter({
    biometricAuth: { async authenticate() {} },
    capacitor: { isNativePlatform: () => true },
  }),
])
  createStepUp({
    ...adapters,
    device,
    selfie: ownCamera,
    clock,
    inspect: createInspector(),
  }) satisfies StepUp;
enrolWebAuthn({ client, approval: '1' });
enrolReactNativeBiometrics({ client: { enrolKey }, biometrics, replace: true });

createVerifierClient({
  url: '/',
  headers: async () => ({ authorization: 'x' }),
  credentials: 'include',
  fetch: (url: string, init: RequestInit) => fetch(url, init),
}) satisfies VerifierClient;

createRdnaClient(new OwnStepUp(), { userID: 'ann', getHistory: client.getHistory }) satisfies typeof ownRdna;
createScriptedAdapters({
  notifications: [buildNotification({ authlevel: 3 })],
  authenticate: ['wait', new Error()],
});
createManualClock().advance(1);
runScenarios(() => driver, { patienceMs: 1 });
checkAdapter('device', () => ({ adapter: adapters.device, finish() {} }));
localize(notification, 'en').message satisfies string;
validateActions([]).ok satisfies boolean;
const request = validateRequest({});
if (request.ok) request.value satisfies GenerateRvnRequest;
new StepUpError('no-reply', 'No reply.', { cause: 1 }).code satisfies string;

// The server's side.

const hooks: VerifierHooks = {
  authenticateEnterprise: basicAuth({ bank: 'secret' }),
  authenticateUser: (request: Request) => request.headers.get('x-user'),
  findUser: async ({ userId, userType }) => (userType === 'mobile' ? undefined : userId),
  verifyPassword: ({ password }) => (password ? true : 'expired'),
  verifyCustom: ({ action, proof }) => action.authlevel === proof,
  approveEnrolment: ({ kind, approval }) => kind === 'face' && approval === '1',
  sendPush: ({ subject, message, expiresAt }) => [subject, message, expiresAt],
};

const provider: BiometricProvider = {
  id: 'own',
  enrol: async ({ frames }) => ({ ok: true, template: frames[0] ?? new Uint8Array() }),
  verify: async ({ selfie }) =>
    selfie.steps[0]?.movement ? { ok: true } : { ok: false, reason: 'unusable' },
};
const faces: FaceProvider = { ...provider, async ready() {}, async close() {} };
createFaceProvider({ lazy: true, workers: 1 }) satisfies Promise<typeof faces>;

const options: VerifierOptions = {
  ...hooks,
  basePath: '/stepup',
  database: ':memory:',
  log: ({ level, event }) => [level, event],
  allowSoftwareKeys: true,
  allowUnverifiedDevice: true,
  webauthn: { rpId: 'bank.example', origins: ['https://bank.example'] },
  selfie: { provider, templateKeys: ['key', new Uint8Array()], movements: 4 },
  callbacks: {
    origins: (origin, enterpriseId) => origin === enterpriseId,
    secret: async (id) => id,
    retryDelaysMs: [1],
  },
  lockouts: { password: { attempts: 3, lockMs: 1 } },
  limits: {
    bodyBytes: 1,
    framesBodyBytes: 1,
    hookTimeoutMs: 1,
    proofLifetimeMs: 1,
    userRequestsPerMinute: 1,
  },
};

const ownVerifier: Verifier = {
  fetch: async () => new Response(),
  listCredentials: async () => [{ id: 'c', kind: 'face', name: 'Face', createdAt: 0 }],
  revokeCredential: async () => true,
  async unlock() {},
  async close() {},
};
createVerifier(options) satisfies Promise<typeof ownVerifier>;
// Servers such as Hono's hand `fetch` a second argument of their own.
createVerifier(options).then(
  ({ fetch }) => fetch satisfies (request: Request, env: { port: number }) => unknown,
);
new VerifierError('invalid-options', 'No options.').code satisfies VerifierErrorCode;
