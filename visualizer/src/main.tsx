import { render } from 'preact';
import { levels } from './chart/levels.js';
import { App } from './ui/app.js';
import { Embedded } from './ui/embedded.js';
import { readSavedTheme, setTheme } from './ui/theme.js';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/panels.css';
import './styles/diagram.css';
import './styles/sequence.css';

const query = new URLSearchParams(location.search);
const isEmbedded = query.has('embed');
const initialLevel = levels.find((level) => `${level}` === query.get('level')) ?? 4;
// `stepup inspect` sets `data-relay` when it serves the page. In an iframe the relay stays off, so that the page
// shows only its parent's engine.
const hasRelay = document.documentElement.dataset.relay === 'on' && parent === window;

setTheme(query.get('theme') ?? (isEmbedded ? undefined : readSavedTheme()));
const Page = isEmbedded ? Embedded : App;
render(<Page initialLevel={initialLevel} hasRelay={hasRelay} />, document.body);
