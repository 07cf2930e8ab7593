import { useCallback, useEffect, useRef, useState } from 'react';
import { Sheet, Waiting } from '../phone/sheet.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { keepDigits } from '../ui/digits.js';
import { getErrorMessage, TaskButton } from '../ui/task-button.js';
import { describeRefusal } from '../ui/wording.js';
import { SoftwareKeyWarning } from './adapter-prompt.js';
import { CameraView } from './camera-view.js';
import type { CredentialType, EnrolmentMethod } from './credentials.js';

interface Failure {
  readonly message: string;
  readonly reason?: string;
}

interface Props {
  readonly services: Services;
  readonly credentialType: CredentialType;
  readonly onClose: () => void;
}

/** Enrols a device key or a face, with the bank's one-time code as its approval. */
export function EnrolSheet({
  services: { bank, credentialManager, camera, unlockUser },
  credentialType,
  onClose,
}: Props) {
  const { hasPlatformAuthenticator } = useStore(credentialManager.enrolled);
  const cameraSnapshot = useStore(camera);
  const [code, setCode] = useState<string>();
  const [running, setRunning] = useState<EnrolmentMethod>();
  const [failure, setFailure] = useState<Failure>();
  const controller = useRef<AbortController>(undefined);

  const showError = useCallback((error: unknown) => setFailure({ message: getErrorMessage(error) }), []);
  const renewCode = useCallback(() => bank.issueEnrolmentCode().then(setCode, showError), [bank, showError]);

  useEffect(() => {
    void renewCode();
    // The person may have set up a screen lock since the page loaded.
    credentialManager.refresh().catch(showError);
    // Closing the sheet in any way also closes the camera and the browser's prompt.
    return () => controller.current?.abort();
  }, [renewCode, credentialManager, showError]);

  async function enrol(method: EnrolmentMethod): Promise<void> {
    controller.current = new AbortController();
    const { signal } = controller.current;
    setFailure(undefined);
    setRunning(method);
    const verdict = await credentialManager.enrol(method, { approval: code, signal }).catch(showError);
    if (signal.aborted) return;
    if (verdict?.ok) return onClose();
    if (verdict) setFailure({ message: describeRefusal(verdict), reason: verdict.reason });
    await renewCode();
    setRunning(undefined);
  }

  const choices: [EnrolmentMethod, string][] =
    credentialType === 'face'
      ? [['face', 'Open the camera']]
      : hasPlatformAuthenticator
        ? [
            ['webauthn', 'Use fingerprint, face or screen lock'],
            ['software-key', 'Use a software key (demo only)'],
          ]
        : [['software-key', 'Use a software key']];

  return (
    <Sheet title={credentialType === 'face' ? 'Enrol your face' : 'Enrol this device'} onEscape={onClose}>
      {running === 'face' && <CameraView camera={cameraSnapshot} />}
      {running && running !== 'face' && (
        <Waiting>{running === 'webauthn' ? 'Follow the browser’s prompt…' : 'Making a key…'}</Waiting>
      )}
      {!running && (
        <>
          <Introduction credentialType={credentialType} hasPlatformAuthenticator={hasPlatformAuthenticator} />
          <label>
            One-time code
            <input
              value={code ?? ''}
              inputMode="numeric"
              autoComplete="off"
              onChange={({ target }) => setCode(keepDigits(target.value))}
            />
          </label>
          <p className="muted">
            The bank approves each enrolment with a code, by post or at a branch. Here it is filled in.
          </p>
          {failure && (
            <p role="alert" className="note bad">
              {failure.message}
              {failure.reason === 'locked-out' && (
                <TaskButton task={() => unlockUser().then(() => setFailure(undefined))}>
                  Lift the lock (demo only)
                </TaskButton>
              )}
            </p>
          )}
          {choices.map(([method, caption], index) => (
            <button
              key={method}
              type="button"
              className={index === 0 ? 'primary' : undefined}
              disabled={code === undefined}
              onClick={() => enrol(method)}
            >
              {caption}
            </button>
          ))}
        </>
      )}
      <button type="button" className="plain" onClick={onClose}>
        Cancel
      </button>
    </Sheet>
  );
}

function Introduction({
  credentialType,
  hasPlatformAuthenticator,
}: {
  credentialType: CredentialType;
  hasPlatformAuthenticator: boolean;
}) {
  if (credentialType === 'face')
    return (
      <p>
        The camera takes a few pictures. The server on this computer keeps an encrypted template, and no
        picture.
      </p>
    );
  if (hasPlatformAuthenticator)
    return <p>This device makes a key, and signs with it only after it has verified you.</p>;
  return (
    <>
      <p>
        This computer has no platform authenticator: the browser found no fingerprint reader, face unlock or
        screen lock.
      </p>
      <SoftwareKeyWarning />
    </>
  );
}
