// An app with an inspector attached, worked from outside: it runs in a page and in a Node process alike.
import { createStepUp } from 'stepup-engine';
import { createInspector } from 'stepup-engine/inspect';
import { createChartInput, machines } from 'stepup-engine/machines';
import { allOf, anyOf, codeMethod } from 'stepup-engine/methods';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { createActor } from 'xstate';
import { createTransferChart } from './charts.js';

/** Returns the function that performs one action by name. Each adapter call waits for `resolve`. */
export function startApp(inspectorOptions) {
  const notifications = [];
  const names = ['verify', 'authorize', 'authenticate', 'capture', 'validate', 'submit'];
  const waits = Object.fromEntries(names.map((name) => [name, 'wait']));
  const { adapters, calls } = createScriptedAdapters({ notifications, ...waits });
  const inspect = createInspector(inspectorOptions);
  const methods = {
    pin: codeMethod({ verify: ({ code, ...call }) => adapters.password.verify({ password: code, ...call }) }),
    handy: anyOf('device', 'pin'),
    strong: allOf('password', 'handy'),
  };
  const stepUp = createStepUp({ ...adapters, methods, inspect });
  let host;

  const actions = {
    ...stepUp,
    async tap(
      authlevel,
      { authenticator, label = 'Approve', action = 'YES', id = `n${notifications.length + 1}` } = {},
    ) {
      const actions = [{ label, action, authlevel, authenticator }];
      notifications.push(buildNotification({ id, message: 'SECRET amount', actions }));
      await stepUp.getNotifications();
      void stepUp.updateNotification(id, action);
    },
    /** Starts a host's own chart, which invokes level 3. */
    async startHost() {
      notifications.push(buildNotification({ id: 'hosted', authlevel: 3 }));
      await stepUp.getNotifications();
      const [notification] = stepUp.getSnapshot().notifications.filter(({ id }) => id === 'hosted');
      const input = () => createChartInput({ notification, action: 'YES', adapters });
      host = createActor(createTransferChart({ src: machines[3], input }), { inspect }).start();
    },
    sendToHost(...types) {
      for (const type of types) host.send({ type });
    },
    watch: () => void stepUp.watch(),
    resolve: (result) => calls.at(-1).resolve(result),
  };
  return async (name, ...args) => {
    await actions[name](...args);
    await new Promise((resolve) => setTimeout(resolve));
  };
}
