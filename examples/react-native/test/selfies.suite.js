import { screen, waitFor } from '@testing-library/react-native/pure';
import { Linking } from 'react-native';
import { camera } from './native/camera';
import { frames, getAnnouncements, putInFrontOfCamera, setUp, signIn } from './support/bank';
import { press, see, seeOutcome } from './support/person';

/** Level 4, as it must be with either camera library. */
export function testSelfies() {
  async function openCamera(prepare) {
    const request = await signIn();
    putInFrontOfCamera(frames.ownerAtEnrolment);
    await setUp('Agree and set up with a selfie');
    const payment = await request(4);
    prepare();
    await press('Pay');
    await press('Open the camera');
    return payment;
  }

  afterEach(() => {
    expect(camera.isRunning).toBe(false);
    expect([...camera.leftovers]).toEqual([]);
  });

  test('the owner gets a hint, is led through the movements by ear, and is approved', async () => {
    const { status } = await openCamera(() => putInFrontOfCamera({ 'look-straight': [frames.pair] }));
    await see('Only you should be in the picture');
    putInFrontOfCamera(frames.owner);
    await see(/^Step 1 of \d$/);
    expect(screen.getByRole('progressbar', { name: /^Step 1 of/ })).toBeTruthy();
    await see('Answer recorded');
    expect(await status()).toMatchObject({ status: 'UPDATED', action_response: 'PAY' });
    expect(getAnnouncements()).toContainEqual(expect.stringContaining('Only you should be in the picture'));
    expect(getAnnouncements()).toContainEqual(expect.stringMatching(/^Turn your head .*\nStep (\d) of \1$/s));
  });

  test('another person is refused', async () => {
    const { status } = await openCamera(() => putInFrontOfCamera(frames.stranger));
    await seeOutcome({ status: 'failed', reason: 'face-mismatch' });
    expect(await status()).toMatchObject({ status: 'ACTIVE' });
  });

  test('Cancel stops the camera', async () => {
    await openCamera(() => putInFrontOfCamera({ 'look-straight': [frames.pair] }));
    await see('Only you should be in the picture');
    expect(camera.isRunning).toBe(true);
    await press('Cancel');
    await seeOutcome({ status: 'cancelled', reason: 'user-cancelled' });
  });

  test('unmounting stops the camera, and nothing is answered', async () => {
    const { status } = await openCamera(() => putInFrontOfCamera({ 'look-straight': [frames.pair] }));
    await see('Only you should be in the picture');
    screen.unmount();
    await waitFor(() => expect([camera.isRunning, camera.leftovers.size]).toEqual([false, 0]), {
      timeout: 90_000,
    });
    expect(await status()).toMatchObject({ status: 'ACTIVE' });
  });

  test('a denied camera leads to the settings', async () => {
    await openCamera(() => {
      camera.isAllowed = false;
    });
    await seeOutcome({ status: 'failed', reason: 'permission-denied', detail: 'camera-denied' });
    await press('Open the settings');
    expect(Linking.openSettings).toHaveBeenCalledTimes(1);
  });
}
