import type { Notification, Outcome } from 'stepup-engine';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { TaskButton } from '../ui/task-button.js';
import { type Slot, slots } from './keyring.js';

interface AdviceProps {
  readonly services: Services;
  readonly notification: Notification;
  readonly onEnrol: (slot: Slot) => void;
}

const signerSlot = { slot: 'signer', title: 'Signer' } as const;

/** Says before the tap why a button on this request cannot pass, and offers the way out. */
export function Advice({ services, notification, onEnrol }: AdviceProps) {
  const enrolled = useStore(services.keyring.enrolled);
  const needed = slots.filter((need) =>
    notification.actions.some(({ authlevel }) => authlevel === need.authlevel),
  );
  const createdAt = Number(notification.raw.create_ts_epoch);
  const needsSigner = services.config.requireSignature && notification.raw.ds_required !== false;
  const tooNew = [...(needsSigner ? [signerSlot] : []), ...needed].find(
    ({ slot }) => (enrolled[slot]?.createdAt ?? 0) >= createdAt,
  );
  return (
    <>
      {needsSigner && !enrolled.signer && (
        <p className="note">
          This bank takes only signed answers.
          <TaskButton task={services.keyring.enrolSigner}>Enrol this browser</TaskButton>
        </p>
      )}
      {needed
        .filter(({ slot }) => !enrolled[slot])
        .map(({ slot, authlevel, title, invitation }) => (
          <p key={slot} className="note">
            Level {authlevel} needs an enrolled {title.toLowerCase()}.
            <button type="button" className="small" onClick={() => onEnrol(slot)}>
              {invitation}
            </button>
          </p>
        ))}
      {tooNew && (
        <p className="note warn">
          You enrolled after this request was sent, so your {tooNew.title.toLowerCase()} cannot answer it.
          That stops a thief who enrols from approving what was already waiting.
          <TaskButton task={() => services.bank.sendAgain(notification)}>Send it again</TaskButton>
        </p>
      )}
    </>
  );
}

/** What the playground can add to the advice of `explain`. */
export function Remedy({ services, outcome }: { services: Services; outcome: Outcome }) {
  const { key, hasPlatformAuthenticator } = useStore(services.keyring.enrolled);
  const { authlevel, reason } = outcome;

  if (reason === 'attempts-exhausted' || reason === 'locked-out')
    return <TaskButton task={services.liftLocks}>Lift the lock (demo only)</TaskButton>;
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
