// A host's code, written against the types of 7a8652c. It is compiled and never run. Do not edit it.
// It uses what that release added; ../97be511/program.ts compiles against it too, and uses the rest.
import { createServer, type IncomingMessage } from 'node:http';
import {
  type Action,
  type AdapterCall,
  type Authenticator,
  type Clock,
  createStepUp,
  displayText,
  type Explanation,
  explain,
  type LiveStepUp,
  type NextStep,
  type Notification,
  type Outcome,
  type ServerAdapter,
  type StepUp,
  StepUpError,
  type StepUpSnapshot,
  type TapOptions,
  type WatchStatus,
  type Words,
} from 'stepup-engine';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import {
  type CameraAdapter,
  type CameraFailure,
  createCameraAdapter,
  type Guidance,
  type Hint,
} from 'stepup-engine/adapters/camera';
import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { createExpoCameraAdapter, type ExpoCameraPreview } from 'stepup-engine/adapters/expo-camera';
import {
  createVerifierClient,
  type EnrolledCredential,
  type FullVerifierClient,
  type GuidedSelfieCalls,
  type LivenessSession,
  type SessionCalls,
  type Signer,
  type VerifierClient,
} from 'stepup-engine/adapters/http';
import {
  createLivenessSessionAdapter,
  type LivenessRun,
  type LivenessSessionAdapter,
} from 'stepup-engine/adapters/liveness-session';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import {
  createSigner,
  createSigningAdapter,
  type DeviceKeys,
  type KeySigner,
  type SignerKeys,
  type SigningAdapter,
} from 'stepup-engine/adapters/signing';
import { createVisionCameraAdapter } from 'stepup-engine/adapters/vision-camera';
import { isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
import { createInspector, type Inspector } from 'stepup-engine/inspect';
import { type ChartEvent, createChartInput, machines, passwordEvent } from 'stepup-engine/machines';
import { useStepUp } from 'stepup-engine/react';
import installed, {
  createRdnaClient,
  type FullRdnaClient,
  installRdnaClient,
  RDNALDACapabilities,
  RDNALoggingLevel,
  type RdnaClient,
  reportSignatures,
} from 'stepup-engine/relid';
import {
  buildNotification,
  checkAdapter,
  createEngineDriver,
  createScriptedAdapters,
  generateScenarios,
  runScenarios,
  type Situation,
} from 'stepup-engine/testing';
import {
  type BiometricGuide,
  type BiometricProvider,
  type CancelReason,
  createVerifier,
  type FailedCallback,
  type FullVerifier,
  isSignedBy,
  type Lock,
  type Metrics,
  type Pose,
  type SessionProvider,
  statementOf,
  type Verifier,
  type VerifierHooks,
  type VerifierOptions,
} from 'stepup-verifier';
import {
  createEnterpriseClient,
  type EnterpriseClient,
  EnterpriseError,
  type EnterpriseErrorCode,
  type Receipt,
  type ReceiptFailure,
  type ReceiptSignature,
  type RequestBody,
  type StatusRecord,
  verifyReceipt,
} from 'stepup-verifier/client';
import { createFaceProvider, FaceError } from 'stepup-verifier/face';
import { nodeRequestOf, toNodeHandler } from 'stepup-verifier/node';
import { createActor } from 'xstate';

declare const notification: Notification;
declare const outcome: Outcome;
declare const credential: EnrolledCredential;
declare const record: StatusRecord;
declare const ownStepUp: StepUp;
declare const ownClient: VerifierClient;
declare const ownRdna: RdnaClient;
declare const ownVerifier: Verifier;
declare const ownProvider: BiometricProvider;
declare const hooks: VerifierHooks;
const { signal } = new AbortController();
const done = async () => {};
const enrolled = async () => ({ ok: true, credential }) as const;

// One more closed set. The other sets may grow, and keep these members.

type Same<A, B> = [A, B] extends [B, A] ? true : false;
true satisfies Same<Authenticator, 'Password' | 'DeviceLDA' | 'ServerBiometric'>;
['connecting', 'live', 'offline', 'unauthenticated'] satisfies WatchStatus[];
['none', 'try-again', 'enrol', 'sign-in', 'wait', 'check-history', 'open-settings'] satisfies NextStep[];
['change-password', 'new-request', 'contact-support'] satisfies NextStep[];
['no-face', 'too-dark', 'face-too-small', 'several-faces', 'not-facing-camera'] satisfies Hint[];
['straight', 'between', 'turn-left', 'turn-right'] satisfies Pose[];
['reported', 'wrong-number'] satisfies CancelReason[];
['passes', 'refuses', 'breaks', 'waits'] satisfies Situation['platform'][];
[
  'invalid-argument',
  'refused',
  'unavailable',
  'unexpected-reply',
  'unsupported',
] satisfies EnterpriseErrorCode[];
['malformed', 'invalid-keys', 'unknown-key', 'statement-mismatch', 'inconsistent'] satisfies ReceiptFailure[];
['invalid-verifier-signature', 'invalid-device-signature'] satisfies ReceiptFailure[];

// The engine.

const action: Action = { label: 'Pay', action: 'PAY', authlevel: 3, match_number: true, numberDigits: 3 };
const call: AdapterCall = { notification, action, number: '042', signal };
const clock: Clock = { setTimeout: () => 1, clearTimeout() {}, now: () => 0, isVirtual: true };
const server: ServerAdapter = {
  getNotifications: async () => ({ notifications: [], serverTime: 0, version: 'v' }),
  submit: async ({ number }) => ({ ok: false, reason: 'refused', detail: number, message: 'No.' }),
  checkAnswer: async ({ idempotencyKey }) => (idempotencyKey ? { ok: true } : undefined),
  waitForChange: async ({ version, waitMs }) => version.length < waitMs,
};
const inspector: Inspector = createInspector({ url: 'http://127.0.0.1:7837' });
const stepUp = createStepUp({ server, clock, inspect: inspector, timeouts: { network: 1, prompt: 1 } });
stepUp.watch({ recordCount: 1 }) satisfies () => void;
stepUp.updateNotification('n', 'PAY', { number: '042' } satisfies TapOptions).then(({ detail }) => detail);
stepUp.getSnapshot().watch satisfies WatchStatus | undefined;
const ownLive: LiveStepUp = { ...ownStepUp, watch: () => () => {} };
useStepUp(ownLive, { query: { enterpriseId: 'bank' }, watch: false }) satisfies StepUpSnapshot;
useStepUp(ownStepUp).attempt?.state;

const words: Words = {
  titles: { submitted: 'Sent' },
  sentences: { 'wrong-password': 'Again.' },
  details: { 'wrong-number': 'Look again.' },
  advice: { wait: 'Wait.' },
  waitFor: (milliseconds) => `${milliseconds}`,
};
const { title, sentence, advice, next, tone }: Explanation = explain(outcome, words);
explain({ ok: false, reason: 'locked-out', detail: 'selfie-locked', retryAfterMs: 1 });
displayText(title + sentence + advice + next + tone) satisfies string;
new StepUpError('no-reply', 'No reply.', { detail: 'offline' }).detail satisfies string | undefined;

const input = createChartInput({ notification, action: 'PAY', adapters: { server }, number: '042' });
const actor = createActor(machines[1], { input });
actor.send(passwordEvent('secret'));
actor.send({
  type: 'setIDVSelfieProcessStartConfirmation',
  confirm: true,
  camera: 'back',
} satisfies ChartEvent);
actor.getSnapshot().context.attemptsLeft satisfies number;
actor.getSnapshot().output satisfies Outcome | undefined;

// The client, and a host's own.

const signer: Signer = { sign: async (text) => text };
const client = createVerifierClient({ url: '/', signer });
client.report({ notificationId: 'n', signal }).then((verdict) => verdict.ok || verdict.detail);
client.getDeviceChallenge({ ...call, kind: 'device-key' }).then((reply) => reply.ok && reply.publicKeys?.[0]);
client.guidedSelfie
  .start({ ...call, stepTimeoutMs: 1 })
  .then((reply) => reply.ok && reply.guided && reply.nonce);
client.guidedSelfie
  .getHint({ ...call, nonce: 'n', frame: 'AA==' })
  .then((reply) => reply.ok && reply.baseline);
client.guidedSelfie
  .advance({ ...call, nonce: 'n', baseline: 'b', sequence: 0 })
  .then((reply) => reply.ok && (reply.done ? reply.digest : reply.instruction + reply.timeLeftMs));
client.guidedSelfie.reportFault({ ...call, nonce: 'n' });
client.openLivenessSession(call).then((reply) => reply.ok && reply.sessionId);
[credential.publicKey, credential.isSynced] satisfies [string | undefined, boolean | undefined];

const guidedSelfie: GuidedSelfieCalls = {
  start: async () => ({ ok: true, guided: true, nonce: 'n', steps: 6 }),
  getHint: async () => ({ ok: true, guided: true, hint: 'too-dark' }),
  advance: async ({ sequence }) =>
    sequence > 0
      ? { ok: true, done: true, digest: 'd' }
      : { ok: true, done: false, instruction: 'turn-left', step: 1, timeLeftMs: 1 },
  reportFault: async () => ({ ok: true }),
  getEnrolmentHint: async () => ({ ok: true, guided: false }),
};
const session: LivenessSession = { nonce: 'n', sessionId: 's', settings: { region: 'north' } };
const sessions: SessionCalls = {
  openLivenessSession: async () => ({ ok: true, ...session }),
  proveLivenessSession: async ({ nonce }) => ({ ok: true, proof: nonce }),
  startLivenessEnrolment: async () => ({ ok: true, ...session }),
  finishLivenessEnrolment: enrolled,
};
const fullClient: FullVerifierClient = {
  ...ownClient,
  ...sessions,
  guidedSelfie,
  report: async () => ({ ok: true }),
};

// Keys and signers.

const deviceKeys: DeviceKeys = {
  check: async () => undefined,
  publicKey: async (alias) => alias,
  create: async () => ({ ok: true, publicKey: 'k' }),
  remove: done,
  sign: async (_alias, text, { title, message, cancel }) => ({
    ok: true,
    signature: text + title + message + cancel,
  }),
};
const reactNativeKeys = createReactNativeKeys({
  allowScreenLock: true,
  platform: { OS: 'ios' },
  biometrics: {
    isSensorAvailable: async () => ({ available: true }),
    getAllKeys: async (alias) => ({ keys: [{ alias, publicKey: 'k' }] }),
    createKeys: async () => ({ publicKey: 'k' }),
    deleteKeys: done,
    signWithOptions: async () => ({ success: true }),
  },
});
const capacitorKeys = createCapacitorKeys({
  allowScreenLock: true,
  capacitor: { getPlatform: () => 'ios' },
  cryptoApi: {
    getBiometricsStatus: async () => ({ status: 'SUCCESS' }),
    loadKey: async () => ({}),
    generateKey: async () => ({ publicKey: 'k' }),
    deleteKey: done,
    sign: async ({ data }) => ({ signature: data }),
  },
});
const ownDevice: SigningAdapter = {
  authenticate: async () => ({ ok: true }),
  enrol: enrolled,
  isEnrolled: async () => true,
  forget: done,
};
for (const keys of [deviceKeys, reactNativeKeys, capacitorKeys]) {
  const prompt = () => ({ title: 'Pay' });
  const device = createSigningAdapter({ keys, client: ownClient, account: 'ann', languages: ['en'], prompt });
  device
    .enrol({ approval: '1', name: 'Phone', signal })
    .then((verdict) => verdict.ok && verdict.credential.id);
  device satisfies typeof ownDevice;
}

const signerKeys: SignerKeys = {
  publicKey: async () => undefined,
  create: done,
  remove: done,
  sign: async () => 's',
};
const ownSigner: KeySigner = { ...signer, enrol: enrolled, isEnrolled: async () => true, forget: done };
const crypto = {
  generate: done,
  getPublicKeyFixed: async () => ({ kty: 'EC' }),
  deleteKey: done,
  sign: signer.sign,
};
const { enrolKey, listCredentials, revokeCredential } = ownClient;
for (const each of [
  ownSigner,
  createSigner({ keys: signerKeys, account: 'ann' }),
  createBrowserSigner({ account: 'ann' }),
  createReactNativeSigner({ crypto, account: 'ann' }),
]) {
  createVerifierClient({ url: '/', signer: each });
  each.enrol({ client: { enrolKey, listCredentials }, approval: '1' });
  each.isEnrolled({ client: { listCredentials } }) satisfies Promise<boolean>;
  each.forget({ client: { listCredentials, revokeCredential } });
}
isWebAuthnAvailable() satisfies Promise<boolean>;

// Cameras.

const guidance: Guidance = { instruction: 'look-straight', step: 0, steps: 6, hint: 'no-face', deadline: 1 };
createCameraAdapter({ client: fullClient, onError() {} }).getSnapshot().failure satisfies
  | CameraFailure
  | undefined;
const expoCamera: CameraAdapter<ExpoCameraPreview> = createExpoCameraAdapter({
  client: ownClient,
  camera: { requestCameraPermissionsAsync: async () => ({ granted: true }) },
  File: class {
    delete() {}
  },
});
expoCamera.subscribe(({ preview }) =>
  preview?.props.ref({ takePictureAsync: async () => ({ uri: `${preview.key}` }), pausePreview: done }),
);

const listen = () => ({ remove() {} });
interface Picture {
  width: number;
  height: number;
  dispose(): void;
  mirrorHorizontallyAsync(): Promise<Picture>;
  resizeAsync(): Promise<Picture>;
  toEncodedImageDataAsync(): Promise<{ buffer: ArrayBuffer }>;
}
const image: Picture = {
  width: 1,
  height: 1,
  dispose() {},
  mirrorHorizontallyAsync: async () => image,
  resizeAsync: async () => image,
  toEncodedImageDataAsync: async () => ({ buffer: new ArrayBuffer(1) }),
};
const visionCamera = createVisionCameraAdapter({
  client,
  visionCamera: {
    cameraPermissionStatus: 'authorized',
    requestCameraPermission: async () => true,
    createDeviceFactory: async () => ({ getDefaultCamera: () => ({}) }),
    createCameraSession: async () => ({
      addOnErrorListener: listen,
      addOnInterruptionStartedListener: listen,
      addOnStartedListener: listen,
      configure: done,
      start: done,
      stop: done,
    }),
    createPreviewOutput: () => ({ surface: 1 }),
    createPhotoOutput: () => ({
      outputOrientation: 'up',
      capturePhoto: async () => ({ isMirrored: false, toImageAsync: async () => image, dispose() {} }),
    }),
    createOrientationManager: () => ({
      currentOrientation: 'up',
      startOrientationUpdates() {},
      stopOrientationUpdates() {},
    }),
  },
});
visionCamera.getSnapshot().preview?.previewOutput.surface satisfies number | undefined;

const vendorComponent: LivenessSessionAdapter = createLivenessSessionAdapter({
  client: sessions,
  run: async ({ sessionId, settings, purpose, camera, signal }: LivenessRun) =>
    signal.aborted
      ? { ok: false, reason: 'user-cancelled', detail: sessionId + settings.region + purpose + camera }
      : { ok: true },
});
vendorComponent.enrol({ approval: '1' });
for (const selfie of [expoCamera, visionCamera, vendorComponent]) createStepUp({ server, selfie });

// REL-ID's names, and the test kit.

const rdna = createRdnaClient(ownStepUp, {
  words,
  getNumber: async ({ notificationId, action, numberDigits }) => notificationId + action + numberDigits,
  onLogOff: (cause) => cause.length,
});
const ownFullRdna: FullRdnaClient = { ...ownRdna, logOff() {} };
for (const each of [rdna, installed, ownFullRdna]) each.logOff('ann', ({ error }) => error.longErrorCode);
installRdnaClient({ NativeModules: {}, DeviceEventEmitter: { emit() {} } }, ownRdna);
[RDNALoggingLevel.RDNA_NO_LOGS, RDNALDACapabilities.RDNA_LDA_FACE] satisfies [0, 2];
reportSignatures(server) satisfies ServerAdapter;

createScriptedAdapters({ notifications: [buildNotification({ numberDigits: 3 })], number: '042' });
runScenarios(createEngineDriver, { number: '042', scenarios: generateScenarios([3]) });
checkAdapter('server', ({ call, platform }: Situation) => ({
  adapter: server,
  finish() {},
  isHolding: () => call === 'submit' && platform === 'waits',
  argument: { number: '042', proof: 'p' },
}));

// The verifier.

const guide: BiometricGuide = {
  frame: async ({ frame }) => ({ ok: true, baseline: frame }),
  watch: async ({ template, baseline, frame }) =>
    template.length + baseline.length > frame.length
      ? { ok: true, pose: 'between', doubt: 'flat' }
      : { ok: false, reason: 'unusable', detail: 'no-face' },
};
const vendor: SessionProvider = {
  id: 'vendor',
  open: async ({ faceId, purpose }) => ({ sessionId: faceId, settings: { purpose } }),
  enrol: async ({ sessionId }) => ({ ok: true, template: Buffer.from(sessionId) }),
  verify: async ({ template }) =>
    template.length > 0 ? { ok: true } : { ok: false, reason: 'face-mismatch' },
  erase: done,
};
const options: VerifierOptions = {
  ...hooks,
  authenticateUser: (request) => nodeRequestOf<IncomingMessage & { user?: string }>(request).user,
  verifyPassword: () => 'unavailable',
  requireSignature: true,
  numberDigits: 3,
  retentionDays: 30,
  receipts: { signingKeys: ['pem'] },
  floods: { pushes: 1, windowMs: 1, muteMs: 1 },
  callbacks: { origins: [], secret: ['old', 'new'], timeoutMs: 1 },
  webauthn: {
    rpId: 'bank.example',
    origins: [],
    topOrigins: [],
    nameUser: ({ userId }) => ({ name: userId }),
  },
  selfie: { provider: { ...ownProvider, guide, ready: done }, templateKeys: ['key'], stepTimeoutMs: 1 },
  livenessSessions: { provider: vendor, templateKeys: ['key'] },
  limits: {
    databaseTimeoutMs: 1,
    enterpriseRequestsPerMinute: 1,
    inFlightBodyBytes: 1,
    concurrentWaits: 1,
    pendingRequests: 1,
  },
};
createVerifier(options).then(async (verifier: FullVerifier) => {
  await verifier.eraseUser('ann');
  const failed: readonly FailedCallback[] = await verifier.listFailedCallbacks({
    enterpriseId: 'bank',
    after: 'n',
  });
  const locks: readonly Lock[] = await verifier.listLocks('ann');
  const metrics: Metrics = await verifier.metrics();
  [failed[0]?.enterprise_id, locks[0]?.method] satisfies (string | undefined)[];
  [metrics.pendingRequests, metrics.pendingCallbacks, metrics.failedCallbacks] satisfies number[];
  [metrics.pendingPushes, metrics.pendingErasures, metrics.waiting] satisfies number[];
  verifier.resendCallback('n') satisfies Promise<boolean>;
});
createServer(toNodeHandler(ownVerifier));
isSignedBy('key', statementOf(notification, action, 'nonce'), new Uint8Array()) satisfies boolean;
createFaceProvider({ maxQueue: 1, modelDirectory: '.', timeoutMs: 1 }).then(({ guide }) => guide?.watch);
new FaceError('busy', 'Busy.').code satisfies string;

// The bank.

const body: RequestBody = {
  msg_id: 'm',
  enterprise_id: 'bank',
  user_id: 'ann',
  expires_in: 60,
  notification_msg: { subject: 's', message: 'm' },
  msg: [{ lng: 'English', subject: 's', message: 'm' }],
  actions: [{ label: 'Pay', action: 'PAY', authlevel: '3', authenticator: 'DeviceLDA', match_number: true }],
  ds_required: true,
};
const ownBank: EnterpriseClient = {
  request: async () => ({ response_code: 0, notification_uuid: 'n', match_number: '042' }),
  status: async () => record,
  waitFor: async () => record,
  cancel: async () => record,
  receipt: async () => ({ response_code: 0, receipt: 'r' }),
};
const bank: typeof ownBank = createEnterpriseClient({
  url: new URL('https://bank.example'),
  headers: async () => new Headers(),
  fetch,
  timeoutMs: 1,
  retryDelaysMs: [1],
});
bank.request(body, { idempotencyKey: 'k', signal }).then(({ match_number }) => match_number?.length);
bank.waitFor('n', { signal }).then(({ cancel_reason }) => cancel_reason satisfies CancelReason | undefined);
const { errorCode, status, errors, retryAfterMs, idempotencyKey } = new EnterpriseError('refused', 'No.');
[errorCode, status, errors?.[0]?.path.length, retryAfterMs, idempotencyKey?.length] satisfies (
  | number
  | undefined
)[];

verifyReceipt('r', { keys: [{}] }).then((checked) => {
  if (!checked.ok) return [checked.reason, checked.message] satisfies [ReceiptFailure, string];
  const { format, request, answer, evidence, no_evidence }: Receipt = checked;
  const signatures: (ReceiptSignature | null | undefined)[] = [evidence?.device, evidence?.frames];
  [checked.isDeviceSigned, answer.is_ds_verified, answer.number_matched] satisfies boolean[];
  [
    checked.keyId,
    format,
    request.msg_id,
    request.user_id,
    answer.action,
    answer.answered_at,
  ] satisfies string[];
  return [
    no_evidence,
    evidence?.refused_tries[0]?.reason,
    evidence?.refused_count,
    signatures[0]?.public_key,
  ];
});
