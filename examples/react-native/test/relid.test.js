// An app written for REL-ID's SDK, after the set-up in docs/relid.md. jest.config.js has the alias.
import { readFileSync } from 'node:fs';
import { transformSync } from '@babel/core';
import { fireEvent, render, screen, waitFor } from '@testing-library/react-native/pure';
import { NativeEventEmitter, NativeModules } from 'react-native';
import RdnaClient, { RDNALoggingLevel } from 'react-native-rdna-client/src/index';
import { RDNALDACapabilities } from 'react-native-rdna-client/src/rdnastruct';
import { createStepUp } from 'stepup-engine';
import { createRdnaClient, emitRdnaEvent, installRdnaClient } from 'stepup-engine/relid';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { createCamera } from '../src/camera';
import { camera } from './native/camera';
import { see } from './support/person';

const next = (name) =>
  new Promise((resolve) => {
    const subscription = new NativeEventEmitter(NativeModules.RdnaClient).addListener(
      name,
      ({ response }) => {
        subscription.remove();
        resolve(JSON.parse(response));
      },
    );
  });

test('the SDK’s imports load, and its events reach a NativeEventEmitter at each level', async () => {
  const notifications = [0, 1, 2, 3, 4].map((authlevel) => buildNotification({ authlevel }));
  const stepUp = createStepUp(createScriptedAdapters({ notifications }).adapters);
  expect(() => new NativeEventEmitter(NativeModules.RdnaClient)).toThrow('non-null argument');
  installRdnaClient(require('react-native'), createRdnaClient(stepUp));
  expect([RDNALoggingLevel.RDNA_NO_LOGS, RDNALDACapabilities.RDNA_LDA_FACE]).toEqual([0, 2]);

  const emitter = new NativeEventEmitter(NativeModules.RdnaClient);
  emitter.addListener('getPassword', () => RdnaClient.setPassword('right', 3));
  emitter.addListener('getIDVSelfieProcessStartConfirmation', () =>
    RdnaClient.setIDVSelfieProcessStartConfirmation(true, false, 9),
  );

  const loggedIn = next('onUserLoggedIn');
  emitRdnaEvent('onUserLoggedIn', { userID: 'orla' });
  expect((await loggedIn).userID).toBe('orla');

  RdnaClient.getNotifications(0, '', 1, '', '');
  const listed = (await next('onGetNotifications')).pArgs.response.ResponseData.notifications;
  expect(listed).toHaveLength(5);
  for (const { notification_uuid } of listed) {
    RdnaClient.updateNotification(notification_uuid, 'YES');
    expect((await next('onUpdateNotification')).pArgs.response).toMatchObject({
      StatusCode: 100,
      ResponseData: { notification_uuid },
    });
  }
  stepUp.dispose();
  for (const name of ['getPassword', 'getIDVSelfieProcessStartConfirmation'])
    emitter.removeAllListeners(name);
});

/** The component in docs/relid.md, as if its file were in the example's `src/`. */
function loadOverlay() {
  const [, source] = /```jsx\n(.*?)```/s.exec(
    readFileSync('node_modules/stepup-engine/docs/relid.md', 'utf8'),
  );
  const { code } = transformSync(source, {
    filename: 'overlay.js',
    presets: ['module:@react-native/babel-preset'],
  });
  const exports = {};
  new Function('require', 'exports', code)((name) => require(name.replace(/^\.\//, '../src/')), exports);
  return exports.SelfieOverlay;
}

test('the documented overlay shows the camera, and its button stops the camera and the answer', async () => {
  const client = {
    getSelfieChallenge: async () => ({
      ok: true,
      nonce: 'n',
      movements: ['turn-left'],
      expiresInMs: 600_000,
    }),
    proveSelfie: jest.fn(),
    enrolFace: jest.fn(),
  };
  // The longest step, so that no frame is due before the button is pressed.
  const selfie = createCamera({ client, stepMs: 15_000 });
  const { adapters, calls } = createScriptedAdapters({
    notifications: [buildNotification({ id: 'n1', authlevel: 4 })],
  });
  const stepUp = createStepUp({ ...adapters, selfie });
  installRdnaClient(require('react-native'), createRdnaClient(stepUp));
  await stepUp.getNotifications();
  camera.see = () => Buffer.from([0xff, 0xd8, 0xff, 0xd9]);
  const SelfieOverlay = loadOverlay();
  render(<SelfieOverlay selfie={selfie} />);
  expect(screen.toJSON()).toBeNull();

  RdnaClient.updateNotification('n1', 'YES');
  await next('getIDVSelfieProcessStartConfirmation');
  RdnaClient.setIDVSelfieProcessStartConfirmation(true, false, 9);
  await see('Look straight at the camera');
  expect(camera.isRunning).toBe(true);

  const ending = next('onUpdateNotification');
  fireEvent.press(screen.getByText('Cancel'));
  expect((await ending).error.longErrorCode).toBe(9001);
  await waitFor(() => expect(screen.toJSON()).toBeNull(), { timeout: 90_000 });
  expect([camera.isRunning, client.proveSelfie.mock.calls, calls]).toEqual([false, [], []]);
  stepUp.dispose();
});
