// An app written for REL-ID's SDK, after the set-up in docs/relid.md. jest.config.js has the alias.
import { NativeEventEmitter, NativeModules } from 'react-native';
import RdnaClient, { RDNALoggingLevel } from 'react-native-rdna-client/src/index';
import { RDNALDACapabilities } from 'react-native-rdna-client/src/rdnastruct';
import { createStepUp } from 'stepup-engine';
import { createRdnaClient, installRdnaClient } from 'stepup-engine/relid';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';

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
  const next = (name) =>
    new Promise((resolve) => {
      const subscription = emitter.addListener(name, ({ response }) => {
        subscription.remove();
        resolve(JSON.parse(response).pArgs.response);
      });
    });

  RdnaClient.getNotifications(0, '', 1, '', '');
  const listed = (await next('onGetNotifications')).ResponseData.notifications;
  expect(listed).toHaveLength(5);
  for (const { notification_uuid } of listed) {
    RdnaClient.updateNotification(notification_uuid, 'YES');
    expect(await next('onUpdateNotification')).toMatchObject({
      StatusCode: 100,
      ResponseData: { notification_uuid },
    });
  }
  stepUp.dispose();
});
