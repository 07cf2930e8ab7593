import { useState } from 'preact/hooks';
import { type Feed, useFeed } from '../attempts/feed.js';
import { plural } from '../attempts/words.js';
import type { AuthLevel } from '../engine.js';
import logo from '../icon.svg';
import { Button } from './button.js';
import { LiveMode } from './live-mode.js';
import { PathsMode } from './paths-mode.js';
import { Segments } from './segments.js';
import { Shortcuts } from './shortcuts.js';
import { SimulateMode } from './simulate-mode.js';
import { toggleTheme } from './theme.js';
import { useKeys } from './use-keys.js';
import { useTrace } from './use-trace.js';

const modes = ['Live', 'Simulate', 'Paths'] as const;

function connectionOf({ relay, hasWindow }: Feed): readonly [state: string, text: string] {
  const apps = (typeof relay === 'number' ? relay : 0) + Number(hasWindow);
  if (apps > 0) return ['attached', `${plural(apps, 'app')} attached`];
  return relay === 'away' ? ['away', 'stepup inspect has stopped'] : ['waiting', 'No app attached'];
}

export function App({ firstLevel, hasRelay }: { firstLevel: AuthLevel; hasRelay: boolean }) {
  const [mode, setMode] = useState<(typeof modes)[number]>('Live');
  const [level, setLevel] = useState(firstLevel);
  const feed = useFeed(hasRelay);
  const files = useTrace(() => setMode('Live'));
  const simulate = () => setMode('Simulate');
  useKeys({ l: () => setMode('Live'), s: simulate, p: () => setMode('Paths'), t: toggleTheme });
  const [connection, connectionText] = connectionOf(feed);

  return (
    <div class="app">
      <header>
        <h1>
          <img src={logo} alt="" width={24} height={24} /> stepup
        </h1>
        <Segments name="Mode" value={mode} options={modes} caption={(name) => name} onChange={setMode} />
        <p class="connection" data-connection={connection} aria-live="polite">
          <span class="dot" /> {connectionText}
        </p>
        <Button isBare icon="theme" name="Switch between light and dark" onPress={toggleTheme} />
        <Shortcuts />
      </header>
      {mode === 'Live' && (
        <LiveMode feed={feed} files={files} level={level} onLevel={setLevel} onSimulate={simulate} />
      )}
      {mode === 'Simulate' && <SimulateMode level={level} onLevel={setLevel} />}
      {mode === 'Paths' && <PathsMode level={level} onLevel={setLevel} />}
    </div>
  );
}
