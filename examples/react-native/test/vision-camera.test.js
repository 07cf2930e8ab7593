import { Platform } from 'react-native';
import { testSelfies } from './selfies.suite';
import { setUp, signIn } from './support/bank';
import { press, see } from './support/person';

// The one-line change that src/camera/index.ts describes.
jest.mock('../src/camera', () => require('../src/camera/vision'));

// The preset is iOS. Here the key library takes its other branch.
beforeAll(() => void jest.replaceProperty(Platform, 'OS', 'android'));

describe('level 4 with react-native-vision-camera', testSelfies);

test('level 3 signs on Android', async () => {
  const request = await signIn();
  await setUp();
  const { status } = await request(3);
  await press('Pay');
  await see('Answer recorded');
  expect(await status()).toMatchObject({ status: 'UPDATED', action_response: 'PAY' });
});
