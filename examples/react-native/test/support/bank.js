import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { render } from '@testing-library/react-native/pure';
import { StrictMode } from 'react';
import { AccessibilityInfo } from 'react-native';
import { App } from '../../src/app';
import { camera } from '../native/camera';
import { nodeFetch } from '../native/network';
import { press, see, type } from './person';

let child;
let url;
export let frames;

beforeAll(async () => {
  child = fork(join(__dirname, 'verifier.mjs'), { execArgv: ['--import', 'tsx'], serialization: 'advanced' });
  ({ url, frames } = await new Promise((resolve, reject) => {
    child
      .once('message', resolve)
      .once('exit', (code) => reject(new Error(`The verifier ended with ${code}.`)));
  }));
});
afterAll(() => void child.kill());

async function callAsBank(path, body) {
  const response = await nodeFetch(url + path, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Basic ${btoa('bank:secret')}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const reply = await response.json();
  expect(reply).toMatchObject({ response_code: 0 });
  return reply;
}

const authenticators = { 3: 'DeviceLDA', 4: 'ServerBiometric' };

/** Starts the app as a new user, and returns the bank's side of them. */
export async function signIn({ isValid = true } = {}) {
  const userId = randomUUID();
  render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
  await type('Verifier URL', url);
  await type('User id', userId);
  await type('Session token', isValid ? `token-of-${userId}` : 'ended');
  await press('Sign in');

  /** Sends a request with the one button "Pay", and waits until it has come up by itself. */
  return async function request(authlevel, more) {
    const message = `Send 840.00 € to Example Timber, order ${randomUUID()}?`;
    const { notification_uuid: id, match_number: number } = await callAsBank('/generateRVN.htm', {
      msg_id: randomUUID(),
      enterprise_id: 'bank',
      user_id: userId,
      expires_in: 3600,
      notification_msg: { subject: 'Example Bank', message: 'A request is waiting' },
      msg: [{ lng: 'English', subject: 'Supplier payment', message, label: { Pay: 'Pay' } }],
      actions: [
        { label: 'Pay', action: 'PAY', authlevel, authenticator: authenticators[authlevel], ...more },
      ],
    });
    await see(message);
    return {
      message,
      number,
      status: () => callAsBank(`/getRVNStatus.htm/${id}`),
      cancel: () => callAsBank('/cancelRVN.htm', { notification_uuid: id }),
    };
  };
}

/** Sets the phone up with one code. */
export async function setUp(caption = 'Set up without a selfie') {
  await press('Set up this device');
  await type('Set-up code', `code-${randomUUID()}`);
  await press(caption);
  await see('This device is set up');
  await press('Close');
}

/** All that a screen reader was given to say. */
export const getAnnouncements = () =>
  AccessibilityInfo.announceForAccessibilityWithOptions.mock.calls.map(([text]) => text);

/** Puts somebody in front of the camera who cannot see the screen, and does what the screen reader said last. */
export function putInFrontOfCamera(poses) {
  camera.see = () => {
    const side = /to your (left|right)/.exec(getAnnouncements().at(-1))?.[1];
    const shots = poses[side ? `turn-${side}` : 'look-straight'];
    return Buffer.from(shots[camera.taken % shots.length]);
  };
}
