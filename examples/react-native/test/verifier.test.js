import { screen } from '@testing-library/react-native/pure';
import { keystore } from './native/keys';
import { testSelfies } from './selfies.suite';
import { getAnnouncements, setUp, signIn } from './support/bank';
import { press, see, type } from './support/person';

const approved = { status: 'UPDATED', action_response: 'PAY' };

async function signInAndSetUp(...captions) {
  const request = await signIn();
  await setUp('Register this phone', ...captions);
  return request;
}

test('level 0 needs a registered phone, and the screen leads there', async () => {
  const request = await signIn();
  const early = await request(0);
  await press('Pay');
  await press('Set it up');
  await type('Code', 'wrong');
  await press('Register this phone');
  await see(/The code may be wrong/);
  await type('Code', 'code-1');
  await press('Register this phone');
  await see('Ready');
  await press('Done');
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
  await see('Tries left: 2.');
  expect(getAnnouncements()).toContain('Wrong password. Tries left: 2.');
  expect(screen.getByLabelText('Password').props).toMatchObject({ value: '', secureTextEntry: true });
  await type('Password', 'correct horse');
  await press('Confirm');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test("level 2 waits for the app's own check", async () => {
  const { status } = await (await signInAndSetUp())(2);
  await press('Pay');
  await see('Yes, send it');
  expect(await status()).toMatchObject({ status: 'ACTIVE' });
  await press('Yes, send it');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test("level 3 signs after the system's prompt, and not after its Cancel", async () => {
  const { status, message } = await (await signInAndSetUp('Use my phone’s lock'))(3);
  keystore.nextError = 'USER_CANCEL';
  await press('Pay');
  await see('Code: user-cancelled');
  expect(await status()).toMatchObject({ status: 'ACTIVE' });
  await press('Pay');
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
  expect(keystore.prompts).toEqual([expect.stringContaining(message), expect.stringContaining(message)]);
});

describe('level 4 with expo-camera', testSelfies);

test('a button with a number takes only the right one', async () => {
  const { status, number } = await (await signInAndSetUp())(0, { match_number: true });
  async function answerWith(typed) {
    await press('Pay');
    await type('Number, 3 digits', typed.slice(0, 2));
    expect(screen.getByRole('button', { name: 'Continue', disabled: true })).toBeTruthy();
    await type('Number, 3 digits', typed);
    await press('Continue');
  }
  await answerWith(number === '123' ? '124' : '123');
  await see(/^Code: .*wrong-number/);
  await answerWith(number);
  await see('Answer recorded');
  expect(await status()).toMatchObject(approved);
});

test('"This was not me" ends a request with no proof, and tells the bank', async () => {
  const { status } = await (await signIn())(3);
  await press('This was not me');
  await press('Report it');
  await see('Reported');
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
