import type { LiveSessions } from '../attempts/use-live-sessions.js';
import { defaultPort } from '../engine.js';

function formatInspectorOptions({ relay }: LiveSessions): string {
  if (relay === 'none') return '{\n    target: iframe,\n  }';
  return location.host === `127.0.0.1:${defaultPort}` ? '' : `{\n    url: '${location.origin}',\n  }`;
}

/** These instructions replace the list of attempts while it is empty. */
export function GettingStarted({ live, onSimulate }: { live: LiveSessions; onSimulate(): void }) {
  const isAttached = live.isWindowAttached || (typeof live.relay === 'number' && live.relay > 0);
  const code = `import { createInspector }
  from 'stepup-engine/inspect';

createStepUp({
  ...adapters,
  inspect: createInspector(${formatInspectorOptions(live)}),
});`;
  return (
    <div class="getting-started scroll">
      <h3>{isAttached ? 'Ready for the first tap' : 'Attach your app'}</h3>
      {isAttached ? (
        <p>Tap a button on a notification in your app. Its attempt appears here as it runs.</p>
      ) : (
        <>
          <p>Add one option, in a browser, Node or React Native. No password, selfie or proof is sent.</p>
          <pre>{code}</pre>
        </>
      )}
      <h3>No app at hand?</h3>
      <p>Click through any level on the real engine, or drop a saved trace on this page.</p>
      <button type="button" class="button primary" onClick={onSimulate}>
        Try the simulator
      </button>
    </div>
  );
}
