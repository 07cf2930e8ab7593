import { fireEvent, render, screen } from '@testing-library/react-native/pure';
import { StrictMode } from 'react';
import { createStepUp } from 'stepup-engine';
import { StepUpApprovals } from 'stepup-engine/react-native';
import { generateScenarios, runScenarios } from 'stepup-engine/testing';
import { describeOutcome, press, see, type } from './support/person';

test('the component walks every generated path', async () => {
  let mounted;
  async function createDriver(options) {
    mounted?.unmount();
    const stepUp = createStepUp(options);
    let heard;
    const onOutcome = (outcome) => {
      heard = outcome;
    };
    mounted = render(
      <StrictMode>
        <StepUpApprovals stepUp={stepUp} tapGuardMs={0} onOutcome={onOutcome} />
      </StrictMode>,
    );
    // Drawn before the clock moves, so that there is a stale button to tap in the scenarios of expiry.
    await see('Approve');
    return {
      tap: () => press('Approve'),
      async enterPassword(password) {
        await type('Password', password);
        await press('Confirm');
      },
      confirmSelfie: (confirm) => press(confirm ? 'Open the camera' : 'Decline'),
      async cancel() {
        if (stepUp.getSnapshot().attempt.canCancel) return press('Cancel');
        // While the answer is being sent, the person tries the disabled button and the system's gesture.
        const status = await see('Sending your answer. It can no longer be cancelled.');
        fireEvent.press(screen.getByRole('button', { name: 'Cancel', disabled: true }));
        fireEvent(status, 'accessibilityEscape');
      },
      dispose: stepUp.dispose,
      // An outcome counts only once the screen explains it.
      outcome: () =>
        heard && describeOutcome(heard).every((text) => screen.queryByText(text)) ? heard : undefined,
    };
  }

  const { passed, coverage } = await runScenarios(createDriver, { patienceMs: 10_000 });
  expect(passed).toBe(generateScenarios().length);
  // The screen holds back a cancel while the answer is being sent, so no chart ever has to ignore one.
  const heldBack = [0, 1, 2, 3, 4].map((level) => `level${level}.submitting: cancel -> (stays)`);
  expect(coverage).toMatchObject({ states: { missing: [] }, transitions: { missing: heldBack } });
});
