// All that we use of Lit. Lit has no CommonJS build, so the build bundles it into this one file for CommonJS.
export { guard } from 'lit/directives/guard.js';
export { keyed } from 'lit/directives/keyed.js';
export { repeat } from 'lit/directives/repeat.js';
export { html, nothing, render } from 'lit/html.js';
