// Runs what Metro makes of the package. `import` and `require` are mixed, as an app and its SDK mix them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { bundle, resolvers, withStandIn } from './bundle.mjs';

const { exports } = JSON.parse(readFileSync('node_modules/stepup-engine/package.json', 'utf8'));
const names = Object.keys(exports)
  // The custom elements are for browsers.
  .filter((subpath) => subpath !== './elements')
  .map((subpath) => `stepup-engine${subpath.slice(1)}`);

const code = `import { createStepUp, StepUpError, validateActions } from 'stepup-engine';
  globalThis.app = {
    createStepUp, StepUpError, validateActions,
    entries: { ${names.map((name) => `'${name}': () => require('${name}')`)} },
  };`;

for (const [how, resolver] of Object.entries(resolvers)) {
  const sandbox = { console, setTimeout, clearTimeout, AbortController, TextEncoder, process: { env: {} } };
  runInNewContext(await bundle(code, { ...resolver, resolveRequest: withStandIn() }), sandbox);
  const { createStepUp, StepUpError, validateActions, entries } = sandbox.app;

  describe(how, () => {
    test('every entry loads', () => {
      for (const name of names) assert.notEqual(Object.keys(entries[name]()).length, 0, name);
    });

    test('entries throw one StepUpError', () => {
      const isOurs = (error) => error instanceof StepUpError;
      assert.equal(entries['stepup-engine']().StepUpError, StepUpError);
      assert.throws(() => entries['stepup-engine/adapters/http']().createVerifierClient({}), isOurs);
      assert.throws(() => entries['stepup-engine/adapters/signing']().createSigningAdapter({}), isOurs);
    });

    test('the engine runs the charts that `machines` exports, at each level', async () => {
      const { buildNotification, createScriptedAdapters } = entries['stepup-engine/testing']();
      const { machines } = entries['stepup-engine/machines']();
      for (const authlevel of [0, 1, 2, 3, 4]) {
        const { adapters } = createScriptedAdapters({ notifications: [buildNotification({ authlevel })] });
        const charts = new Set();
        const stepUp = createStepUp({ ...adapters, inspect: ({ actorRef }) => charts.add(actorRef.logic) });
        stepUp.on('getPassword', () => stepUp.setPassword('right'));
        stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
          stepUp.setIDVSelfieProcessStartConfirmation(true),
        );
        const [{ id }] = (await stepUp.getNotifications()).notifications;
        assert.equal((await stepUp.updateNotification(id, 'YES')).status, 'submitted');
        assert.ok(charts.has(machines[authlevel]));
        stepUp.dispose();
      }
    });

    test('the bundled zod validates', () => {
      const { errors } = validateActions([{ label: 7, action: 'YES', authlevel: 0 }]);
      assert.deepEqual([...errors.map(({ code }) => code)], ['invalid-field']);
    });
  });
}
