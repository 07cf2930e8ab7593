import { Waiting } from '../phone/sheet.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { CameraView } from './camera-view.js';

/** Shows what the running adapter needs from the person: the camera's preview, a confirmation, or a wait. */
export function AdapterPrompt({ services }: { services: Services }) {
  const prompt = useStore(services.prompts.current);
  const camera = useStore(services.camera);
  const { key } = useStore(services.credentialManager.enrolled);

  if (camera.status !== 'idle') return <CameraView camera={camera} />;
  if (!prompt)
    return (
      <Waiting>
        {key?.kind === 'webauthn'
          ? 'Use your fingerprint, face or screen lock in the browser’s prompt…'
          : 'One moment…'}
      </Waiting>
    );
  const isSoftwareKey = prompt.kind === 'software-key';
  return (
    <>
      {isSoftwareKey ? (
        <SoftwareKeyWarning />
      ) : (
        <p>Level 2 is the app’s own check. This app only asks whether you are sure.</p>
      )}
      <button type="button" className="primary" onClick={() => prompt.answer(true)}>
        {isSoftwareKey ? 'Sign with the software key' : 'Confirm'}
      </button>
      {isSoftwareKey && (
        <button type="button" onClick={() => prompt.answer(false)}>
          Simulate a failed check
        </button>
      )}
    </>
  );
}

export function SoftwareKeyWarning() {
  return (
    <p className="note warn">
      <span>
        <strong>Software key, for this demo only.</strong> Its signature is real, but nothing checks who you
        are.
      </span>
    </p>
  );
}
