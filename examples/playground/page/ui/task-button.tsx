import { type ReactNode, useState } from 'react';
import { displayText } from 'stepup-engine';

interface Props {
  readonly task: () => Promise<unknown>;
  readonly className?: string;
  readonly label?: string;
  readonly children: ReactNode;
}

/** Returns an error's message, made safe to display, because the server's message may quote what was sent. */
export const getErrorMessage = (error: unknown) =>
  displayText(error instanceof Error ? error.message : String(error));

/** A button that runs an async task. It ignores clicks while the task runs, and shows the error if it fails. */
export function TaskButton({ task, className = 'small', label, children }: Props) {
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState('');

  function run(): void {
    if (isBusy) return;
    setBusy(true);
    setFailure('');
    task()
      .catch((error) => setFailure(getErrorMessage(error)))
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
