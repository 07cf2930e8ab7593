import type { WatchStatus } from 'stepup-engine';

interface Props {
  readonly watch: WatchStatus | undefined;
  readonly onSignIn: (() => void) | undefined;
}

/** Says why the list may be out of date. The engine reconnects by itself, and the note then disappears. */
export function ConnectionNote({ watch, onSignIn }: Props) {
  if (watch === 'offline') {
    return (
      <p role="alert" className="note warn">
        <span>
          <strong>Offline.</strong> This list may be out of date. The app keeps trying.
        </span>
      </p>
    );
  }
  if (watch !== 'unauthenticated') return null;
  return (
    <p role="alert" className="note bad">
      <span>
        <strong>Signed out.</strong> No request can reach you or be answered.
      </span>
      {onSignIn && (
        <button type="button" className="small" onClick={onSignIn}>
          Sign in again
        </button>
      )}
    </p>
  );
}
