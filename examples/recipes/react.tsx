import { type FormEvent, useState } from 'react';
import { explain, localize, type Notification, type StepUp } from 'stepup-engine';
import { useStepUp } from 'stepup-engine/react';

// Create the engine once, outside React, and pass it in. An effect's clean-up must not dispose of it:
// StrictMode runs that clean-up straight after mounting.
export function Approvals({ stepUp }: { stepUp: StepUp }) {
  const { notifications, attempt, outcome, watch } = useStepUp(stepUp);

  function sendPassword(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    stepUp.setPassword(String(new FormData(event.currentTarget).get('password')));
  }

  if (watch === 'unauthenticated') return <p role="alert">Sign in again to see your requests.</p>;

  // Dialogs are rendered from the snapshot, so a re-render cannot open a second one.
  if (attempt) {
    return (
      <section aria-label="Approval in progress">
        <p>{localize(attempt.notification, navigator.languages).message}</p>
        {attempt.state === 'passwordPrompt' && (
          <form onSubmit={sendPassword}>
            {attempt.retry && <p role="alert">Wrong password. Attempts left: {attempt.attemptsLeft}</p>}
            <input name="password" type="password" aria-label="Password" />
            <button type="submit">Continue</button>
          </form>
        )}
        {attempt.state === 'selfieConfirmation' && (
          <button type="button" onClick={() => stepUp.setIDVSelfieProcessStartConfirmation(true)}>
            Take a selfie
          </button>
        )}
        <button type="button" disabled={!attempt.canCancel} onClick={stepUp.cancel}>
          Cancel
        </button>
      </section>
    );
  }

  const explanation = outcome && explain(outcome);
  return (
    <section aria-label="Requests">
      <output className={explanation?.tone}>
        {explanation && `${explanation.sentence} ${explanation.advice}`.trim()}
      </output>
      {notifications.map((notification) => (
        <Request key={notification.id} stepUp={stepUp} notification={notification} />
      ))}
    </section>
  );
}

function Request({ stepUp, notification }: { stepUp: StepUp; notification: Notification }) {
  const [number, setNumber] = useState('');
  const { message, actions } = localize(notification, navigator.languages);
  const digits = actions.find(({ numberDigits }) => numberDigits)?.numberDigits;
  return (
    <article>
      <p>{message}</p>
      {digits && (
        <label>
          The number on the other screen
          <input
            inputMode="numeric"
            value={number}
            // A pasted number may contain spaces and invisible marks, which `maxLength` would count.
            onChange={(event) => setNumber(event.target.value.replace(/\P{Nd}/gu, ''))}
          />
        </label>
      )}
      {actions.map(({ action, caption, numberDigits }) => (
        <button
          key={action}
          type="button"
          disabled={numberDigits !== undefined && [...number].length !== numberDigits}
          onClick={() => stepUp.updateNotification(notification.id, action, { number }).catch(console.error)}
        >
          {caption}
        </button>
      ))}
    </article>
  );
}
