import { type SubmitEvent, useId, useRef, useState } from 'react';
import type { AttemptSnapshot } from 'stepup-engine';

interface Props {
  readonly attempt: AttemptSnapshot;
  readonly hint: string | undefined;
  /** Returns whether the engine took the password. */
  readonly onSubmit: (password: string) => boolean;
}

export function PasswordForm({ attempt: { state, retry, attemptsLeft }, hint, onSubmit }: Props) {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [wasEmpty, setWasEmpty] = useState(false);
  const isChecking = state === 'verifyingPassword';
  const wrongPasswordText =
    retry && `Wrong password. ${attemptsLeft} ${attemptsLeft === 1 ? 'attempt' : 'attempts'} left.`;
  const errorText = !isChecking && (wasEmpty ? 'Type the password first.' : wrongPasswordText);

  // The password is never put in React's state, and the field is cleared as soon as the engine has it.
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    if (isChecking) return;
    setWasEmpty(!onSubmit(input.current?.value ?? ''));
    event.currentTarget.reset();
    input.current?.focus();
  }

  return (
    <form onSubmit={submit}>
      <label>
        Password
        <input
          ref={input}
          type="password"
          autoComplete="off"
          aria-invalid={Boolean(errorText)}
          aria-describedby={id}
        />
      </label>
      <div id={id}>
        {errorText && (
          <p role="alert" className="error">
            {errorText}
          </p>
        )}
        {hint && (
          <p className="muted">
            The demo password is <code className="selectable">{hint}</code>
          </p>
        )}
      </div>
      <button type="submit" className="primary" aria-disabled={isChecking}>
        {isChecking ? 'Checking…' : 'Confirm'}
      </button>
    </form>
  );
}
