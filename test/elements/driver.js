// Runs in the browser: mounts the element on each scenario's engine, and works it by role and label.
import { createStepUp, explain } from 'stepup-engine';
import { generateScenarios, runScenarios } from 'stepup-engine/testing';
import { until } from './gallery.js';

function createDriver(options) {
  const stepUp = createStepUp(options);
  const element = Object.assign(document.createElement('stepup-approvals'), {
    stepUp,
    options: { tapGuardMs: 0 },
  });
  let outcome;
  element.addEventListener('stepup-outcome', ({ detail }) => {
    outcome = detail;
  });
  document.querySelector('main').replaceChildren(element);

  const findByText = (tag, text) =>
    until(`${tag} "${text}"`, () =>
      [...element.shadowRoot.querySelectorAll(tag)].find(({ textContent }) => textContent.startsWith(text)),
    );
  const press = async (label) => (await findByText('button', label)).click();
  async function enter(label, text) {
    const { control } = await findByText('label', label);
    if (element.shadowRoot.activeElement !== control) throw new Error(`"${label}" does not have the focus.`);
    document.execCommand('insertText', false, text);
    await press('Confirm');
  }

  return {
    async tap(_id, _action, { number } = {}) {
      await press('Approve');
      if (number) await enter(`${number.length}-digit number`, number);
    },
    enterPassword: (password) => enter('Password', password),
    confirmSelfie: (isGiven) => press(isGiven ? 'Open the camera' : 'Decline'),
    cancel: () => press('Cancel'),
    dispose: () => stepUp.dispose(),
    /** An outcome counts only once the screen says it too. */
    outcome() {
      if (!outcome) return undefined;
      const { title, sentence } = explain(outcome);
      const shown = element.shadowRoot.querySelector('[part~=page]').textContent;
      return shown.includes(title) && shown.includes(sentence) ? outcome : undefined;
    },
  };
}

globalThis.walkPaths = async (number) => {
  // The number page refuses an expired request by itself, so the engine reports no outcome for it.
  const scenarios = generateScenarios().filter(({ setup }) => !number || setup !== 'expired');
  const report = await runScenarios(createDriver, { scenarios, number, patienceMs: 10_000 });
  return { generated: scenarios.length, ...report };
};
