import { useState } from 'react';
import type { Services } from '../services.js';
import { TaskButton } from '../ui/task-button.js';

/** Shows what a real customer would know or be sent, and plays the help desk. */
export function Pocket({
  services: { config, bank, isSensorSimulated, unlockUser },
}: {
  services: Services;
}) {
  const [code, setCode] = useState<string>();
  return (
    <div className="pocket">
      <p>
        <span>
          Password <code className="selectable">{config.password}</code>
        </span>
        <span>
          PIN <code className="selectable">{config.pin}</code>
        </span>
      </p>
      <p>
        <span>
          <TaskButton task={() => bank.issueEnrolmentCode().then(setCode)}>Get a set-up code</TaskButton>{' '}
          <output className={code && 'selectable'} aria-label="The bank’s code">
            {code}
          </output>
        </span>
        <TaskButton task={unlockUser}>Lift locks</TaskButton>
      </p>
      <small>
        {isSensorSimulated ? (
          'The fingerprint sensor is simulated.'
        ) : (
          <a href="?simulate-sensor">Simulate the sensor, and make no passkey</a>
        )}
      </small>
    </div>
  );
}
