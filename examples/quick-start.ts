// Takes two requests through the engine at every level. The authenticators and the server are simulated.
import { readFileSync } from 'node:fs';
import {
  type Action,
  createStepUp,
  localize,
  type Result,
  type Validation,
  validateActions,
  validateRequest,
} from 'stepup-engine';

function readValidated<T>(file: string, validate: (json: unknown) => Validation<T>): T {
  const result = validate(JSON.parse(readFileSync(new URL(`requests/${file}`, import.meta.url), 'utf8')));
  if (!result.ok) throw new Error(result.errors.map(({ message }) => message).join('\n'));
  return result.value;
}

const sample = readValidated('reference-sample.json', validateActions);
const payment = readValidated('payment.json', validateRequest);

// These simulate the server's list, the passwords that the person types, and the fingerprint sensor.
const pending: object[] = [];
const passwordsToType = ['corect horse', 'correct horse'];
let isFingerKnown = true;
const simulateCheck = async (passes: boolean, reason: 'wrong-password' | 'not-verified'): Promise<Result> =>
  passes ? { ok: true, proof: 'simulated' } : { ok: false, reason };

let lastState = '';
const stepUp = createStepUp({
  server: {
    getNotifications: async () => ({ notifications: pending, serverTime: Date.now() }),
    submit: async () => ({ ok: true }),
  },
  password: { verify: ({ password }) => simulateCheck(password === 'correct horse', 'wrong-password') },
  custom: { authorize: async () => ({ ok: true }) },
  device: { authenticate: () => simulateCheck(isFingerKnown, 'not-verified') },
  selfie: {
    capture: async () => ({ ok: true, selfie: 'simulated frames' }),
    validate: async () => ({ ok: true, proof: 'simulated' }),
  },
  inspect(event) {
    if (event.type !== '@xstate.snapshot' || !('value' in event.snapshot)) return;
    const { value } = event.snapshot;
    const state = typeof value === 'string' ? value : Object.keys(value as object).join();
    if (state !== lastState) console.log(`  state    ${state}`);
    lastState = state;
  },
});

// A real app shows a dialog here, and calls the engine once the person has answered.
stepUp.on('getPassword', ({ attemptsLeft, retry }) =>
  setTimeout(() => {
    console.log(
      `  asked    ${retry ? 'wrong password; again' : 'the password'} (${attemptsLeft} attempts left)`,
    );
    stepUp.setPassword(passwordsToType.shift() ?? '');
  }),
);
stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
  setTimeout(() => {
    console.log('  asked    consent to a selfie');
    stepUp.setIDVSelfieProcessStartConfirmation(true);
  }),
);

/** Sends a new notification, and returns a function that taps one of its buttons. */
async function sendNotification(actions: readonly Action[]) {
  const id = `notification-${pending.length + 1}`;
  pending.push({ notification_uuid: id, body: payment.msg, actions });
  const { notifications } = await stepUp.getNotifications();
  const shown = localize(notifications.at(-1) ?? { messages: [], actions: [] }, 'English');

  return async (action: string, remark = '') => {
    const button = shown.actions.find((candidate) => candidate.action === action);
    console.log(`\nLevel ${button?.authlevel}: "${shown.message}" [${button?.caption}] ${remark}`.trimEnd());
    const { status, reason } = await stepUp.updateNotification(id, action);
    console.log(`  outcome  ${status}${reason ? `: ${reason}` : ''}`);
  };
}

console.log(`The engine and its charts are real. All authenticators here (password, the app's check, device,
selfie) and the server are simulated; "npm start" opens the playground, which has real ones.`);

async function sendAndTap(actions: readonly Action[], action: string, remark?: string): Promise<void> {
  const tap = await sendNotification(actions);
  await tap(action, remark);
}

await sendAndTap(payment.actions, 'STOP');
await sendAndTap(payment.actions, 'HOLD', 'with one wrong password');
await sendAndTap([{ label: 'Review', action: 'REVIEW', authlevel: 2 }], 'REVIEW');
await sendAndTap(payment.actions, 'PAY');
await sendAndTap(payment.actions, 'PAY_TRUST');

isFingerKnown = false;
const tap = await sendNotification(sample);
await tap('YES', 'the reference sample, with a finger that the device does not know');
await tap('NO', 'the same notification is still pending');
stepUp.dispose();
