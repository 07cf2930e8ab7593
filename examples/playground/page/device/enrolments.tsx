import { displayText } from 'stepup-engine';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { Icon } from '../ui/icon.js';
import { TaskButton } from '../ui/task-button.js';
import { type Slot, slots } from './keyring.js';

/** Always in view at the foot of the phone: what is enrolled, and the buttons that change it. */
export function Enrolments({ services, onEnrol }: { services: Services; onEnrol: (slot: Slot) => void }) {
  const { keyring, config } = services;
  const enrolled = useStore(keyring.enrolled);
  const noKey = enrolled.hasPlatformAuthenticator ? 'Not enrolled' : 'No platform authenticator here';
  const rows = [
    {
      slot: 'signer' as const,
      title: 'Signer',
      levels: 'every level',
      state: enrolled.signer ? 'Signs each answer' : 'Not enrolled',
      enrol: keyring.enrolSigner,
    },
    ...slots.map(({ slot, authlevel, title }) => ({
      slot,
      title,
      levels: `level ${authlevel}`,
      state: displayText(enrolled[slot]?.name ?? (slot === 'key' ? noKey : 'Not enrolled')),
      enrol: async () => onEnrol(slot),
    })),
  ];
  return (
    <ul className="enrolments" aria-label="Enrolments">
      <li>
        <Icon name="lock" />
        <div>
          <strong>Password</strong> <small>level 1</small>
        </div>
        <code className="selectable">{config.password}</code>
      </li>
      {rows.map(({ slot, title, levels, state, enrol }) => {
        const credential = enrolled[slot];
        const verb = credential ? 'Remove' : 'Enrol';
        return (
          <li key={slot} className={credential && 'enrolled'}>
            <Icon name={slot} />
            <div>
              <strong>{title}</strong> <small>{levels}</small>
              <small className="state">{state}</small>
            </div>
            <TaskButton
              label={`${verb} ${title.toLowerCase()}`}
              task={credential ? () => keyring.remove(credential) : enrol}
            >
              {verb}
            </TaskButton>
          </li>
        );
      })}
    </ul>
  );
}
