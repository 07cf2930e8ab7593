import { displayText } from 'stepup-engine';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { Icon } from '../ui/icon.js';
import { TaskButton } from '../ui/task-button.js';
import { type CredentialType, levelCredentials } from './credentials.js';

/** The phone's footer, which lists the credentials with a button to enrol or remove each. */
export function Enrolments({
  services,
  onEnrol,
}: {
  services: Services;
  onEnrol: (credentialType: CredentialType) => void;
}) {
  const { credentialManager, config } = services;
  const enrolled = useStore(credentialManager.enrolled);
  const noKeyText = enrolled.hasPlatformAuthenticator ? 'Not enrolled' : 'No platform authenticator here';
  const rows = [
    {
      credentialType: 'signer' as const,
      title: 'Signer',
      levels: 'every level',
      state: enrolled.signer ? 'Signs each answer' : 'Not enrolled',
      enrol: credentialManager.enrolSigner,
    },
    ...levelCredentials.map(({ credentialType, authlevel, title }) => ({
      credentialType,
      title,
      levels: `level ${authlevel}`,
      state: displayText(
        enrolled[credentialType]?.name ?? (credentialType === 'key' ? noKeyText : 'Not enrolled'),
      ),
      enrol: async () => onEnrol(credentialType),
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
      {rows.map(({ credentialType, title, levels, state, enrol }) => {
        const credential = enrolled[credentialType];
        const verb = credential ? 'Remove' : 'Enrol';
        return (
          <li key={credentialType} className={credential && 'enrolled'}>
            <Icon name={credentialType} />
            <div>
              <strong>{title}</strong> <small>{levels}</small>
              <small className="state">{state}</small>
            </div>
            <TaskButton
              label={`${verb} ${title.toLowerCase()}`}
              task={credential ? () => credentialManager.remove(credential) : enrol}
            >
              {verb}
            </TaskButton>
          </li>
        );
      })}
    </ul>
  );
}
