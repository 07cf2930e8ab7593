import { useState } from 'preact/hooks';
import { formatCount } from '../attempts/format.js';
import { type LiveSessions, useLiveSessions } from '../attempts/use-live-sessions.js';
import type { AuthLevel } from '../engine.js';
import logo from '../icon.svg';
import { Button } from './button.js';
import { LiveMode } from './live-mode.js';
import { PathsMode } from './paths-mode.js';
import { SegmentedControl } from './segmented-control.js';
import { Shortcuts } from './shortcuts.js';
import { SimulateMode } from './simulate-mode.js';
import { toggleTheme } from './theme.js';
import { useKeys } from './use-keys.js';
import { useTrace } from './use-trace.js';

const modes = ['Live', 'Simulate', 'Paths'] as const;

function describeConnection({
  relay,
  isWindowAttached,
}: LiveSessions): readonly [state: string, text: string] {
  const apps = (typeof relay === 'number' ? relay : 0) + Number(isWindowAttached);
  if (apps > 0) return ['attached', `${formatCount(apps, 'app')} attached`];
  return relay === 'disconnected' ? ['away', 'stepup inspect has stopped'] : ['waiting', 'No app attached'];
}

export function App({ initialLevel, hasRelay }: { initialLevel: AuthLevel; hasRelay: boolean }) {
  const [mode, setMode] = useState<(typeof modes)[number]>('Live');
  const [level, setLevel] = useState(initialLevel);
  const live = useLiveSessions(hasRelay);
  const traceControls = useTrace(() => setMode('Live'));
  const showSimulator = () => setMode('Simulate');
  useKeys({ l: () => setMode('Live'), s: showSimulator, p: () => setMode('Paths'), t: toggleTheme });
  const [connection, connectionText] = describeConnection(live);

  return (
    <div class="app">
      <header>
        <h1>
          <img src={logo} alt="" width={24} height={24} /> stepup
        </h1>
        <SegmentedControl
          name="Mode"
          value={mode}
          options={modes}
          caption={(name) => name}
          onChange={setMode}
        />
        <p class="connection" data-connection={connection} aria-live="polite">
          <span class="dot" /> {connectionText}
        </p>
        <Button isIconOnly icon="theme" name="Switch between light and dark" onPress={toggleTheme} />
        <Shortcuts />
      </header>
      {mode === 'Live' && (
        <LiveMode
          live={live}
          traceControls={traceControls}
          level={level}
          onLevelChange={setLevel}
          onSimulate={showSimulator}
        />
      )}
      {mode === 'Simulate' && <SimulateMode level={level} onLevelChange={setLevel} />}
      {mode === 'Paths' && <PathsMode level={level} onLevelChange={setLevel} />}
    </div>
  );
}
