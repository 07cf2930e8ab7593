import type { Notification, Outcome } from 'stepup-engine';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { TaskButton } from '../ui/task-button.js';
import { type CredentialType, levelCredentials } from './credentials.js';

interface AdviceProps {
  readonly services: Services;
  readonly notification: Notification;
  readonly onEnrol: (credentialType: CredentialType) => void;
}

const signerCredential = { credentialType: 'signer', title: 'Signer' } as const;

/** Warns before the tap that a button on this request cannot succeed, and offers the fix. */
export function Advice({ services, notification, onEnrol }: AdviceProps) {
  const enrolled = useStore(services.credentialManager.enrolled);
  const needed = levelCredentials.filter((required) =>
    notification.actions.some(({ authlevel }) => authlevel === required.authlevel),
  );
  const createdAt = Number(notification.raw.create_ts_epoch);
  const needsSigner = services.config.requireSignature && notification.raw.ds_required !== false;
  const enrolledTooLate = [...(needsSigner ? [signerCredential] : []), ...needed].find(
    ({ credentialType }) => (enrolled[credentialType]?.createdAt ?? 0) >= createdAt,
  );
  return (
    <>
      {needsSigner && !enrolled.signer && (
        <p className="note">
          This bank takes only signed answers.
          <TaskButton task={services.credentialManager.enrolSigner}>Enrol this browser</TaskButton>
        </p>
      )}
      {needed
        .filter(({ credentialType }) => !enrolled[credentialType])
        .map(({ credentialType, authlevel, title, enrolCaption }) => (
          <p key={credentialType} className="note">
            Level {authlevel} needs an enrolled {title.toLowerCase()}.
            <button type="button" className="small" onClick={() => onEnrol(credentialType)}>
              {enrolCaption}
            </button>
          </p>
        ))}
      {enrolledTooLate && (
        <p className="note warn">
          You enrolled after this request was sent, so your {enrolledTooLate.title.toLowerCase()} cannot
          answer it. That stops a thief who enrols from approving what was already waiting.
          <TaskButton task={() => services.bank.sendAgain(notification)}>Send it again</TaskButton>
        </p>
      )}
    </>
  );
}

/** Adds the playground's own advice to what `explain` says about an outcome. */
export function Remedy({ services, outcome }: { services: Services; outcome: Outcome }) {
  const { key, hasPlatformAuthenticator } = useStore(services.credentialManager.enrolled);
  const { authlevel, reason } = outcome;

  if (reason === 'attempts-exhausted' || reason === 'locked-out')
    return <TaskButton task={services.unlockUser}>Lift the lock (demo only)</TaskButton>;
  if (authlevel === 3 && reason === 'unsupported' && !hasPlatformAuthenticator)
    return <p>This computer has no platform authenticator. You can enrol a software key instead.</p>;
  if (authlevel !== 3 || reason !== 'not-verified' || outcome.detail?.includes('number')) return null;
  return (
    <p>
      Level 3 has no fallback, and the request stays open.{' '}
      {key?.kind === 'webauthn' && 'If the key was enrolled in another browser, remove it and enrol again.'}
    </p>
  );
}
