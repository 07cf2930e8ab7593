import { useCallback, useEffect, useRef, useState } from 'react';
import { Sheet, Waiting } from '../phone/sheet.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { keepDigits } from '../ui/digits.js';
import { messageOf, TaskButton } from '../ui/task-button.js';
import { refusalText } from '../ui/wording.js';
import { SoftwareKeyWarning } from './adapter-prompt.js';
import { CameraView } from './camera-view.js';
import type { Method, Slot } from './keyring.js';

interface Failure {
  readonly message: string;
  readonly reason?: string;
}

interface Props {
  readonly services: Services;
  readonly slot: Slot;
  readonly onClose: () => void;
}

/** Enrols a device key or a face, with the bank's one-time code as its approval. */
export function EnrolSheet({ services: { bank, keyring, camera, liftLocks }, slot, onClose }: Props) {
  const { hasPlatformAuthenticator } = useStore(keyring.enrolled);
  const cameraNow = useStore(camera);
  const [code, setCode] = useState<string>();
  const [running, setRunning] = useState<Method>();
  const [failure, setFailure] = useState<Failure>();
  const controller = useRef<AbortController>(undefined);

  const fail = useCallback((error: unknown) => setFailure({ message: messageOf(error) }), []);
  const renewCode = useCallback(() => bank.issueEnrolmentCode().then(setCode, fail), [bank, fail]);

  useEffect(() => {
    void renewCode();
    // The person may have set up a screen lock since the page loaded.
    keyring.refresh().catch(fail);
    // However the sheet closes, the camera and the browser's prompt close with it.
    return () => controller.current?.abort();
  }, [renewCode, keyring, fail]);

  async function enrol(method: Method): Promise<void> {
    controller.current = new AbortController();
    const { signal } = controller.current;
    setFailure(undefined);
    setRunning(method);
    const verdict = await keyring.enrol(method, { approval: code, signal }).catch(fail);
    if (signal.aborted) return;
    if (verdict?.ok) return onClose();
    if (verdict) setFailure({ message: refusalText(verdict), reason: verdict.reason });
    await renewCode();
    setRunning(undefined);
  }

  const choices: [Method, string][] =
    slot === 'face'
      ? [['face', 'Open the camera']]
      : hasPlatformAuthenticator
        ? [
            ['webauthn', 'Use fingerprint, face or screen lock'],
            ['software-key', 'Use a software key (demo only)'],
          ]
        : [['software-key', 'Use a software key']];

  return (
    <Sheet title={slot === 'face' ? 'Enrol your face' : 'Enrol this device'} onEscape={onClose}>
      {running === 'face' && <CameraView camera={cameraNow} />}
      {running && running !== 'face' && (
        <Waiting>{running === 'webauthn' ? 'Follow the browser’s prompt…' : 'Making a key…'}</Waiting>
      )}
      {!running && (
        <>
          <Introduction slot={slot} hasPlatformAuthenticator={hasPlatformAuthenticator} />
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
                <TaskButton task={() => liftLocks().then(() => setFailure(undefined))}>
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

function Introduction({ slot, hasPlatformAuthenticator }: { slot: Slot; hasPlatformAuthenticator: boolean }) {
  if (slot === 'face')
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
