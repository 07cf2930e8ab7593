import { type ReactNode, useState } from 'react';
import { displayText } from 'stepup-engine';

interface Props {
  readonly task: () => Promise<unknown>;
  readonly className?: string;
  readonly label?: string;
  readonly children: ReactNode;
}

/** A refusal may quote what was sent. */
export const messageOf = (error: unknown) =>
  displayText(error instanceof Error ? error.message : String(error));

/** Runs its task once at a time, and says so when it fails. */
export function TaskButton({ task, className = 'small', label, children }: Props) {
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState('');

  function run(): void {
    if (isBusy) return;
    setBusy(true);
    setFailure('');
    task()
      .catch((error) => setFailure(messageOf(error)))
      .finally(() => setBusy(false));
  }

  return (
    <>
      <button type="button" className={className} aria-label={label} aria-disabled={isBusy} onClick={run}>
        {children}
      </button>
      {failure && (
        <span role="alert" className="error">
          {failure}
        </span>
      )}
    </>
  );
}
