import { fireEvent, render, screen } from '@testing-library/react-native/pure';
import { StrictMode } from 'react';
import { createStepUp, explain } from 'stepup-engine';
import {
  buildNotification,
  createScriptedAdapters,
  generateScenarios,
  runScenarios,
} from 'stepup-engine/testing';
import { Approvals } from '../src/screen/approvals';
import { connect } from '../src/services';
import { press, see, type } from './support/person';

const statuses = ['submitted', 'cancelled', 'failed', 'unconfirmed'];

/** The screen on an engine whose adapters are scripted. The session's own are never called. */
function mount(options) {
  const stepUp = createStepUp(options);
  const services = { ...connect({ url: 'http://127.0.0.1', userId: 'ann', token: 'unused' }), stepUp };
  const { unmount } = render(
    <StrictMode>
      <Approvals services={services} onSignOut={stepUp.dispose} />
    </StrictMode>,
  );
  return { stepUp, unmount };
}

test('the screen walks every generated path', async () => {
  let mounted;
  async function createDriver(options) {
    mounted?.unmount();
    mounted = mount(options);
    // Drawn before the clock moves, so that there is a stale button to tap in the scenarios of expiry.
    await see('Approve');
    return {
      tap: () => press('Approve'),
      async enterPassword(password) {
        await type('Password', password);
        await press('Confirm');
      },
      confirmSelfie: (confirm) => press(confirm ? 'Open the camera' : 'Decline'),
      // While the answer is being sent, only the system's gesture is left to try.
      cancel: () =>
        mounted.stepUp.getSnapshot().attempt.canCancel
          ? press('Cancel')
          : fireEvent(screen.getByText('Confirm your answer'), 'accessibilityEscape'),
      dispose: mounted.stepUp.dispose,
      outcome() {
        const texts = screen.queryAllByText(/./).map(({ children }) => children.join(''));
        const status = statuses.find((status) => texts.includes(explain({ status }).title));
        const reason = /^Code: ([\w-]+)/m.exec(texts.join('\n'))?.[1];
        return status && { status, reason };
      },
    };
  }

  const { passed, coverage } = await runScenarios(createDriver, { patienceMs: 10_000 });
  expect(passed).toBe(generateScenarios().length);
  expect(coverage).toMatchObject({ states: { missing: [] }, transitions: { missing: [] } });
});

test('a double tap answers one request, and not also the one that takes its place', async () => {
  const notifications = ['first', 'second'].map((id) => buildNotification({ id, authlevel: 0 }));
  const { adapters, calls } = createScriptedAdapters({ notifications });
  const { stepUp } = mount(adapters);
  await press('Approve');
  await see('Answer recorded');
  await press('Approve', { afterMs: 200 });
  expect(stepUp.getSnapshot().attempt).toBeUndefined();
  expect(calls.filter(({ name }) => name === 'submit')).toHaveLength(1);
  stepUp.dispose();
});
