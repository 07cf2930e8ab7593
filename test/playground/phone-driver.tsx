// Runs in the browser: mounts the playground's phone on each scenario's engine, and works it through the DOM.
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createStepUp } from 'stepup-engine';
import { generateScenarios, runScenarios } from 'stepup-engine/testing';
import { Phone } from '../../examples/playground/page/phone/phone.js';

const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

async function find(description, read) {
  for (const deadline = Date.now() + 10_000; Date.now() < deadline; await nextTurn()) {
    const element = read();
    // `click()` would go through `inert`, which a person cannot.
    if (element && !element.closest('[inert]')) return element;
  }
  throw new Error(`The phone shows no ${description}.`);
}

function createPhoneDriver(options) {
  const stepUp = createStepUp(options);
  document.body.replaceChildren(document.createElement('div'));
  const screen = document.body.firstChild;
  createRoot(screen).render(
    <StrictMode>
      <Phone stepUp={stepUp} />
      <button type="button" onClick={stepUp.dispose}>
        Sign out
      </button>
    </StrictMode>,
  );

  const select = (selector) => find(selector, () => screen.querySelector(selector));
  async function press(caption) {
    (
      await find(`button "${caption}"`, () =>
        [...screen.querySelectorAll('button')].find((button) => button.textContent === caption),
      )
    ).click();
  }

  return {
    async tap(id, action, { number } = {}) {
      if (number) {
        (await select(`[data-notification="${id}"] input`)).focus();
        document.execCommand('insertText', false, number);
      }
      (await select(`[data-notification="${id}"] [data-action="${action}"]`)).click();
    },
    async enterPassword(password) {
      (await select('input[type=password]')).value = password;
      await press('Confirm');
    },
    confirmSelfie: (confirm) => press(confirm ? 'Open the camera' : 'Decline'),
    cancel: () => press('Cancel'),
    dispose: () => press('Sign out'),
    outcome() {
      const [status, reason] = screen.querySelector('[data-outcome]')?.textContent.split(': ') ?? [];
      return status && { status, reason };
    },
  };
}

globalThis.walkPaths = async (number) => ({
  generated: generateScenarios().length,
  ...(await runScenarios(createPhoneDriver, { patienceMs: 10_000, number })),
});
