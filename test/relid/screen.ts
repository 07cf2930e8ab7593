import { createRdnaClient } from 'stepup-engine/relid';
import { startEngine } from '../support/engine.js';

const names = [
  'onGetNotifications',
  'onUpdateNotification',
  'onGetNotificationsHistory',
  'onUserLoggedOff',
  'getPassword',
  'getIDVSelfieProcessStartConfirmation',
];

export async function drain() {
  for (let tick = 0; tick < 100; tick++) await undefined;
}

/** A screen as they are written for REL-ID: callbacks, listeners and JSON text. */
export async function startScreen(script, options) {
  const engine = await startEngine(script);
  const client = createRdnaClient(engine.stepUp, options);
  const log = [];
  for (const name of names)
    client.addListener(name, ({ response }) => log.push([name, JSON.parse(response)]));
  return {
    ...engine,
    client,
    log,
    events: (name) => log.filter(([heard]) => heard === name).map(([, payload]) => payload),
    /** Resolves the callback's error code, once the call's events are out. */
    async call(method, ...args) {
      let result;
      client[method](...args, ({ error }) => {
        result = error;
        log.push([`callback of ${method}`]);
      });
      await drain();
      return result.longErrorCode;
    },
  };
}

export const codesOf = ({ error, pArgs }) => [error.longErrorCode, pArgs.response.StatusCode];
