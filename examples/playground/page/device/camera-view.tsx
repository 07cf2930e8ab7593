import { useCallback } from 'react';
import type { CameraPreview, CameraSnapshot, Hint, Instruction } from 'stepup-engine/adapters/camera';
import { Waiting } from '../phone/sheet.js';
import { Icon } from '../ui/icon.js';

const instructions = {
  'look-straight': { icon: 'face', text: 'Look straight at the camera' },
  'turn-left': { icon: 'left', text: 'Turn your head to your left' },
  'turn-right': { icon: 'right', text: 'Turn your head to your right' },
} as const satisfies Record<Instruction, unknown>;

const hints: Record<Hint, string> = {
  'no-face': 'Bring your face into the picture',
  'too-dark': 'Find more light',
  'face-too-small': 'Move closer',
  'several-faces': 'Only you should be in the picture',
  'not-facing-camera': 'Face the camera',
};

/** Renders the camera adapter's snapshot, for both an enrolment and a step-up. */
export function CameraView({ camera: { status, preview } }: { camera: CameraSnapshot }) {
  if (preview) return <Preview {...preview} />;
  return (
    <Waiting>
      {status === 'opening'
        ? 'Opening the camera. Allow it if the browser asks…'
        : 'The camera is off. Checking the pictures…'}
    </Waiting>
  );
}

function Preview({ stream, mirror, instruction, step, steps, hint }: CameraPreview) {
  const { icon, text } = instructions[instruction];
  const progress = step === 0 ? 'Nothing counts yet' : `Movement ${step} of ${steps}`;
  const attachStream = useCallback(
    (video: HTMLVideoElement | null) => {
      if (video) video.srcObject = stream;
    },
    [stream],
  );
  return (
    <div className="camera">
      <div className="viewfinder">
        <video
          ref={attachStream}
          className={mirror ? 'mirrored' : undefined}
          aria-label="Camera preview"
          autoPlay
          muted
          playsInline
        />
      </div>
      {/* One live region makes a screen reader say the step, the instruction and the hint together. */}
      <div className="guidance" role="status">
        <p className="instruction" data-instruction={instruction}>
          <Icon name={icon} />
          {text}
        </p>
        {hint && (
          <p className="hint warn" data-hint={hint}>
            {hints[hint] ?? 'Adjust the picture'}
          </p>
        )}
        {steps > 0 && <small>{progress}</small>}
      </div>
      {steps > 0 && (
        <progress value={step} max={steps} aria-label="Head movements" aria-valuetext={progress} />
      )}
    </div>
  );
}
