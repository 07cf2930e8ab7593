import type { ReactNode } from 'react';
import { type AttemptSnapshot, type AuthLevel, localize, type StepUp } from 'stepup-engine';
import { PasswordForm } from './password-form.js';
import { Sheet, Waiting } from './sheet.js';

interface Props {
  readonly stepUp: StepUp;
  readonly attempt: AttemptSnapshot;
  readonly passwordHint: string | undefined;
  readonly adapterPrompt: ReactNode;
}

const titles: Record<AuthLevel, string> = {
  0: 'Sending your answer',
  1: 'Enter your password',
  2: 'Check it once more',
  3: 'Verify on this device',
  4: 'Verify with a selfie',
};

/** Shows the step-up in progress, with one view for each state of the chart. */
export function AttemptSheet({ stepUp, attempt, passwordHint, adapterPrompt }: Props) {
  // The attempt holds the request as it was at the tap, so a refresh cannot change the text.
  const { message, actions } = localize(attempt.notification, navigator.languages);
  const caption = actions.find(({ action }) => action === attempt.action)?.caption;

  function renderStep(): ReactNode {
    switch (attempt.state) {
      case 'passwordPrompt':
      case 'verifyingPassword':
        return <PasswordForm attempt={attempt} hint={passwordHint} onSubmit={stepUp.setPassword} />;
      case 'selfieConfirmation':
        return <SelfieConsent onAnswer={stepUp.setIDVSelfieProcessStartConfirmation} />;
      case 'customCheck':
      case 'deviceAuthentication':
      case 'selfieCapture':
        return adapterPrompt ?? <Waiting>Waiting for you…</Waiting>;
      case 'liveness':
        return <Waiting>The camera is off. The bank is checking your selfie…</Waiting>;
      case 'updateNotification':
      case 'submitting':
        return <Waiting>Sending your answer…</Waiting>;
    }
  }

  return (
    <Sheet title={titles[attempt.authlevel]} onEscape={stepUp.cancel}>
      <blockquote>
        {/* A long message scrolls, so the keyboard must be able to reach it. */}
        <p
          className="message"
          dir="auto"
          tabIndex={message.length > 80 || message.includes('\n') ? 0 : undefined}
        >
          {message}
        </p>
        <small>
          Your answer: <bdi>{caption}</bdi>
        </small>
      </blockquote>
      {renderStep()}
      <button type="button" className="plain" aria-disabled={!attempt.canCancel} onClick={stepUp.cancel}>
        Cancel
      </button>
    </Sheet>
  );
}

function SelfieConsent({ onAnswer }: { onAnswer: (confirm: boolean) => void }) {
  return (
    <>
      <p>
        The camera will open, and you will be asked to turn your head a few times. The bank compares the
        pictures with your enrolled face, and does not keep them.
      </p>
      <button type="button" className="primary" onClick={() => onAnswer(true)}>
        Open the camera
      </button>
      <button type="button" onClick={() => onAnswer(false)}>
        Decline
      </button>
    </>
  );
}
