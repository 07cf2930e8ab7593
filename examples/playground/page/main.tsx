import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import type { PageConfig } from '../api-types.js';
import { BankPane } from './bank/bank-pane.js';
import { PhonePane } from './phone-pane.js';
import { createServices } from './services.js';

// The third pane, the chart, is an iframe in index.html.
const root = createRoot(document.getElementById('app') as HTMLElement);
try {
  const config: PageConfig = await (await fetch('/config.json')).json();
  const services = await createServices(config, document.querySelector('iframe'));
  root.render(
    <StrictMode>
      <BankPane services={services} />
      <PhonePane services={services} />
    </StrictMode>,
  );
} catch (error) {
  root.render(<p role="alert">The page could not start: {String(error)} Is `npm start` still running?</p>);
}
