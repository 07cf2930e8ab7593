import { type KeyboardEvent, type ReactNode, useEffect, useId, useState } from 'react';
import { localize, type Notification, type TapOptions } from 'stepup-engine';
import { keepDigits } from '../ui/digits.js';
import { TaskButton } from '../ui/task-button.js';
import { formatDuration, levelNames } from '../ui/wording.js';

interface Props {
  readonly notification: Notification;
  readonly onTap: (id: string, action: string, options: TapOptions) => void;
  readonly onReport: (() => Promise<void>) | undefined;
  readonly children: ReactNode;
}

/** Shows one request and its buttons. React escapes the bank's text, so markup in it has no effect. */
export function RequestCard({ notification, onTap, onReport, children }: Props) {
  const { subject, message, actions } = localize(notification, navigator.languages);
  const id = useId();
  const [number, setNumber] = useState('');
  const [numberAction, ...otherNumberActions] = actions.filter(({ numberDigits }) => numberDigits);

  // The field is emptied, so that a second tap cannot spend another of the three tries on the same wrong number.
  function tap(action: string): void {
    onTap(notification.id, action, { number });
    setNumber('');
  }

  /** Enter taps the button that needs the number, but only if there is exactly one such button. */
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.repeat || !numberAction || otherNumberActions.length > 0) return;
    // Otherwise the same key press would also submit the password form, which takes the focus next.
    event.preventDefault();
    tap(numberAction.action);
  }

  return (
    <article className="request" aria-labelledby={id} data-notification={notification.id}>
      <header>
        <h4 id={id} dir="auto">
          {subject.trim() || 'Request'}
        </h4>
        {notification.expiresAt !== undefined && <Countdown until={notification.expiresAt} />}
      </header>
      <p className="message" dir="auto">
        {message}
      </p>
      {children}
      {numberAction && (
        <label className="number">
          The {numberAction.numberDigits}-digit number that the bank shows
          <input
            value={number}
            inputMode="numeric"
            autoComplete="off"
            onChange={({ target }) => setNumber(keepDigits(target.value))}
            onKeyDown={onKeyDown}
          />
        </label>
      )}
      <div className="actions">
        {actions.map(({ action, caption, authlevel }, index) => (
          <div key={action}>
            <button
              type="button"
              className={index === 0 ? 'primary' : undefined}
              dir="auto"
              data-action={action}
              aria-describedby={`${id}-${index}`}
              onClick={() => tap(action)}
            >
              {caption}
            </button>
            <small id={`${id}-${index}`}>
              Level {authlevel} · {levelNames[authlevel]}
            </small>
          </div>
        ))}
      </div>
      {onReport && (
        <footer>
          <TaskButton className="plain" task={onReport}>
            This was not me
          </TaskButton>
        </footer>
      )}
    </article>
  );
}

/** The countdown uses this device's clock and is only informative. The server's clock decides what has expired. */
function Countdown({ until }: { until: number }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return <small>{formatDuration(until - now)} left</small>;
}
