import { passwordEvent } from '../machines/parts/secret.js';
import { throwInvalidOption } from '../protocol/error.js';
import { Engine } from './engine.js';
import { readOptions, type StepUpOptions } from './options.js';
import type { FullStepUp, StepUpEvents } from './types.js';

const eventNames: readonly (keyof StepUpEvents)[] = [
  'onGetNotifications',
  'getPassword',
  'getIDVSelfieProcessStartConfirmation',
  'onUpdateNotification',
];

/**
 * Creates a step-up engine. Throws a `StepUpError` with the code `invalid-options` if an option is missing or wrong.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createVerifierClient } from 'stepup-engine/adapters/http';
 *
 * const client = createVerifierClient({ url: '/stepup' });
 * const stepUp = createStepUp({ server: client.server, password: client.password, onError: console.error });
 * stepUp.subscribe(({ notifications }) => console.log(`${notifications.length} requests are waiting.`));
 * stepUp.watch();
 * ```
 */
export function createStepUp(options: StepUpOptions): FullStepUp {
  const engine = new Engine(readOptions(options));
  return {
    getNotifications: async (query) => engine.refresh(query),
    watch: (query) => engine.watch(query),
    async updateNotification(id, action, tap) {
      const number = tap?.number ?? '';
      // The number must be text. As a JavaScript number, 007 would lose its zeros and cost the person a try.
      if (typeof number !== 'string') throwInvalidOption('number', typeof number, 'text');
      return engine.tap(id, action, number.trim());
    },
    setPassword: (password) =>
      typeof password === 'string' &&
      password !== '' &&
      engine.attempt?.answer('passwordPrompt', passwordEvent(password)) === true,
    setIDVSelfieProcessStartConfirmation: (confirm, settings) =>
      engine.attempt?.answer('selfieConfirmation', {
        type: 'setIDVSelfieProcessStartConfirmation',
        confirm: confirm === true,
        camera: settings?.camera === 'back' ? 'back' : 'front',
      }) === true,
    answer: (text) => engine.attempt?.sendToMethod({ type: 'answer', text }) === true,
    resendCode: () => engine.attempt?.sendToMethod({ type: 'resendCode' }) === true,
    skipStep: () => engine.attempt?.sendToMethod({ type: 'skipStep' }) === true,
    cancel: () => engine.attempt?.cancel() === true,
    on(event, listener) {
      if (!eventNames.includes(event)) throwInvalidOption('event', event, eventNames.join(' or '));
      return engine.events.on(event, listener as never);
    },
    getSnapshot: () => engine.getSnapshot(),
    subscribe: (listener) => engine.subscribe(listener),
    dispose: () => engine.dispose(),
  };
}
