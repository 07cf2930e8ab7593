import { screen } from '@testing-library/react-native/pure';
import { Alert } from 'react-native';
import { keystore } from './native/keys';
import { testSelfies } from './selfies.suite';
import { getAnnouncements, setUp, signIn } from './support/bank';
import { press, see, seeOutcome, type } from './support/person';

const approved = { status: 'UPDATED', action_response: 'PAY' };

async function signInAndSetUp() {
  const request = await signIn();
  await setUp();
  return request;
}

test('level 0 needs a phone that is set up, and one code enrols both of its keys', async () => {
  const request = await signIn();
  const early = await request(0);
  await press('Pay');
  await see('Not recorded');
  await press('Set up this device');
  await type('Set-up code', 'wrong');
  await press('Set up without a selfie');
  await see(/The code may be wrong/);
  await type('Set-up code', 'code-1');
  await press('Set up without a selfie');
  await see('This device is set up');
  expect(keystore.keys.size).toBe(2);
  await press('Close');
  expect(await early.status()).toMatchObject({ status: 'ACTIVE' });
  await early.cancel();

  const { status } = await request(0);
  await press('Pay');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test('level 1 takes the right password after a wrong one', async () => {
  const { status } = await (await signInAndSetUp())(1);
  await press('Pay');
  await type('Password', 'corect horse');
  await press('Confirm');
  await see('Wrong password. Attempts left: 2');
  expect(getAnnouncements()).toContain('Wrong password. Attempts left: 2');
  expect(screen.getByLabelText('Password').props).toMatchObject({ value: '', secureTextEntry: true });
  await type('Password', 'correct horse');
  await press('Confirm');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test("level 2 waits for the app's own check", async () => {
  const alert = jest.spyOn(Alert, 'alert').mockImplementation(() => {});
  const { status } = await (await signInAndSetUp())(2);
  await press('Pay');
  await see('Checking…');
  expect(await status()).toMatchObject({ status: 'ACTIVE' });
  const [, , buttons] = alert.mock.lastCall;
  buttons.find(({ text }) => text === 'Yes, send it').onPress();
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test("level 3 signs after the system's prompt, and not after its Cancel", async () => {
  const { status, message } = await (await signInAndSetUp())(3);
  keystore.nextError = 'USER_CANCEL';
  await press('Pay');
  await seeOutcome({ status: 'cancelled', reason: 'user-cancelled' });
  expect(await status()).toMatchObject({ status: 'ACTIVE' });
  await press('Close');
  await press('Pay');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
  expect(keystore.prompts).toEqual([expect.stringContaining(message), expect.stringContaining(message)]);
});

test('a method asks for the PIN until it is right, and then for the fingerprint', async () => {
  const { status } = await (await signInAndSetUp())(2, { authenticator: 'strong' });
  await press('Pay');
  await type('Code', '0000');
  await press('Confirm');
  await see(/^Wrong code. Attempts left: \d$/);
  expect(screen.getByLabelText('Code').props).toMatchObject({
    value: '',
    inputMode: 'numeric',
    secureTextEntry: true,
  });
  expect(keystore.prompts).toEqual([]);
  await type('Code', '7351');
  await press('Confirm');
  await see('Answer recorded');
  expect(keystore.prompts).toHaveLength(1);
  expect(await status()).toMatchObject({ ...approved, method: 'strong' });
});

describe('level 4 with expo-camera', testSelfies);

test('a button with a number takes only the right one', async () => {
  const { status, number } = await (await signInAndSetUp())(0, { match_number: true });
  async function answerWith(typed) {
    await press('Pay');
    await type('3-digit number', typed.slice(0, 2));
    await press('Confirm');
    await see('Enter the whole number.');
    await type('3-digit number', ` ${typed}\n`);
    await press('Confirm');
  }
  await answerWith(number === '123' ? '124' : '123');
  await seeOutcome({ status: 'failed', reason: 'not-verified', detail: 'wrong-number' });
  await press('Close');
  await answerWith(number);
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test('"This was not me" ends a request with no proof, and tells the bank', async () => {
  const { status } = await (await signIn())(3);
  await press('This was not me');
  await press('Report it');
  await see('Reported');
  await press('Close');
  await see('Nothing to answer');
  expect(await status()).toMatchObject({ status: 'CANCELLED', cancel_reason: 'reported' });
});

test('a request that the bank withdraws closes its prompt', async () => {
  const { cancel } = await (await signInAndSetUp())(1);
  await press('Pay');
  await type('Password', 'corr');
  await cancel();
  await see('Not recorded');
  expect(screen.queryByLabelText('Password')).toBeNull();
});

test('an ended session leads to the sign-in', async () => {
  await signIn({ isValid: false });
  await press('Sign in again');
  expect(await screen.findByLabelText('Session token')).toBeTruthy();
});
