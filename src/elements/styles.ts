const light = {
  background: '#fff',
  surface: '#f5f7fa',
  text: '#171c26',
  muted: '#535d6e',
  border: '#d9dee7',
  accent: '#1b4fc4',
  'on-accent': '#fff',
  success: '#14703d',
  warning: '#855400',
  error: '#b3261e',
};

const dark: typeof light = {
  background: '#14171d',
  surface: '#1e232c',
  text: '#edf0f5',
  muted: '#a7b0bf',
  border: '#363d4a',
  accent: '#93b4ff',
  'on-accent': '#0c1a3a',
  success: '#6fd39a',
  warning: '#f0c05a',
  error: '#ff9d94',
};

/** Each colour yields to the host's `--stepup-NAME`. */
const declareColours = (colours: typeof light, scheme: string) =>
  [
    `color-scheme: ${scheme};`,
    ...Object.entries(colours).map(([name, colour]) => `--_${name}: var(--stepup-${name}, ${colour});`),
  ].join('');

// Spacing is in pixels and text in rem, so that enlarged text keeps the width of a narrow screen. The line for the time
// and the line for a hint have fixed heights, so that a change in them moves no button. With enlarged text nothing is
// pinned, because it would cover the request.
export const styles = `
:host { display: block; inline-size: 100%; max-inline-size: 34rem; container-type: inline-size; ${declareColours(light, 'light')} }
:host([hidden]) { display: none; }
:host([theme=dark]) { ${declareColours(dark, 'dark')} }
@media (prefers-color-scheme: dark) { :host(:not([theme=light])) { ${declareColours(dark, 'dark')} } }
* { box-sizing: border-box; margin: 0; min-inline-size: 0; }
.screen {
  --_radius: var(--stepup-radius, 12px);
  position: relative; padding: 16px; border-radius: var(--_radius);
  background: var(--_background); color: var(--_text);
  font: 1rem/1.5 var(--stepup-font, system-ui, sans-serif); text-align: start; overflow-wrap: anywhere;
}
.page, form, .footer { display: flex; flex-direction: column; gap: 16px; outline: 0; }
.header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; min-block-size: 44px; }
h2 { flex: auto; font-size: 1.3rem; line-height: 1.3; font-weight: 650; outline: 0; scroll-margin: 80px; }
h3 { font-size: 1rem; font-weight: 650; }
.text, .notice p, .time, small, .camera label { color: var(--_muted); }
.text, .notice p { text-wrap: pretty; }
small, .status, .neutral p, .header:has(.icon) + .text { text-wrap: balance; }
.success { --_tone: var(--_success); }
.warning { --_tone: var(--_warning); }
.error { --_tone: var(--_error); }
.neutral { --_tone: var(--_muted); }
.icon { flex: none; inline-size: 24px; fill: none; stroke: var(--_tone); stroke-width: 1.75; stroke-linecap: round; stroke-linejoin: round; }
.header:has(.icon) { flex-direction: column; gap: 12px; padding-block-start: 16px; text-align: center; }
.header:has(.icon) + .text { margin-block-start: -8px; text-align: center; }
.header .icon { inline-size: 56px; stroke-width: 1.4; }

.card, .notice { padding: 16px; border: 1px solid var(--_border); border-radius: var(--_radius); }
.card { background: var(--_surface); overflow: hidden; }
.closed { background: none; border-style: dashed; color: var(--_muted); }
.message { margin-block-start: 2px; white-space: pre-wrap; }
.time { margin-block-start: 6px; block-size: 1.5em; overflow: hidden; font-size: .875rem; font-variant-numeric: tabular-nums; }
.page:not([data-page=requests]) .time { block-size: auto; }
.answer { margin-block-start: 6px; padding-block-start: 10px; border-block-start: 1px solid var(--_border); font-weight: 600; }
.notice { border-color: var(--_tone); }
.notice h3 { display: flex; align-items: center; gap: 10px; margin-block-end: 4px; }
.notice.neutral { padding-block: 40px; border-color: var(--_border); text-align: center; }
.notice.neutral h3 { flex-direction: column; }

.buttons { display: flex; flex-wrap: wrap; gap: 8px; }
:is(.card, .notice) .buttons { margin-block-start: 12px; }
slot:has(.action) + .buttons { margin-block-start: -8px; }
.action { flex: 1 1 100%; text-align: center; }
form .action { flex: none; }
.card .action:not(.plain) { flex-basis: 11rem; }
.toolbar { display: flex; flex-wrap: wrap; margin-inline: -8px; }
.toolbar .action { flex: 0 1 auto; }
.toolbar button { padding-inline: 8px; font-size: .9375rem; }
button {
  inline-size: 100%; min-inline-size: 44px; min-block-size: 46px; padding: 8px 14px;
  border: 1px solid transparent; border-radius: calc(var(--_radius) * .7); background: none; color: var(--_accent);
  font: inherit; font-weight: 600; line-height: 1.3; overflow: hidden; cursor: pointer; touch-action: manipulation;
}
.primary button { background: var(--_accent); color: var(--_on-accent); }
.secondary button { border-color: var(--_muted); background: var(--_background); color: var(--_text); }
.danger button { background: var(--_error); color: var(--_background); }
.card .plain { margin-block-end: -8px; }
@media (hover: hover) { button:hover:not(.dimmed) { box-shadow: inset 0 0 0 100vmax #8882; } }
.dimmed { opacity: .45; cursor: default; }
small { display: block; margin-block-start: 4px; font-size: .8125rem; line-height: 1.35; }
:is(button, input):focus-visible { outline: 2px solid var(--_accent); outline-offset: 2px; }
input:focus-visible { outline-offset: -1px; }

.field { display: grid; gap: 6px; }
.field label { font-weight: 600; }
input {
  inline-size: 100%; min-block-size: 48px; padding: 8px 14px; scroll-margin: 80px;
  border: 1px solid var(--_muted); border-radius: calc(var(--_radius) * .7);
  background: var(--_background); color: inherit; font: inherit;
}
input.numeric { font-size: 1.5rem; letter-spacing: .2em; text-align: center; }
input[aria-invalid=true] { border-color: var(--_error); outline-color: var(--_error); }
p.error { color: var(--_error); font-weight: 600; }
.status { display: flex; align-items: center; justify-content: center; gap: 12px; padding-block: 8px; }
.footer { position: sticky; inset-block-end: 0; gap: 0; padding-block-start: 8px; background: var(--_background); }
.contents { display: contents; }
.footer .status { flex-direction: column; gap: 8px; text-align: center; }
.spinner { flex: none; inline-size: 22px; block-size: 22px; border: 2px solid var(--_accent); border-inline-end-color: transparent; border-radius: 50%; forced-color-adjust: none; }
@media (prefers-reduced-motion: no-preference) { .spinner { animation: spin 1s linear infinite; } }
@keyframes spin { to { rotate: 1turn; } }

.camera { display: grid; justify-items: center; gap: 10px; text-align: center; }
.instruction { display: grid; align-items: center; min-block-size: 2.6em; font-size: 1.125rem; line-height: 1.3; font-weight: 650; }
.oval { inline-size: min(240px, 80%, 40vh); padding: 4px; border: 3px solid var(--_accent); border-radius: 50%; }
video { display: block; inline-size: 100%; aspect-ratio: 3 / 4; border-radius: 50%; object-fit: cover; background: var(--_surface); }
.mirrored { scale: -1 1; }
.hint { min-block-size: 1.5em; color: var(--_warning); font-weight: 600; }
.camera label { display: grid; justify-items: center; font-size: .875rem; }
progress { accent-color: var(--_accent); }
.pinned { position: sticky; inset-block-start: 0; z-index: 1; background: var(--_background); }
.pinned h2 { flex: 1 1 6em; }

.spoken { position: absolute; inset-block-start: 0; inline-size: 1px; block-size: 1px; overflow: hidden; clip-path: inset(50%); }
@container (min-width: 26rem) { .screen { padding: 24px; } }
@container (max-width: 18rem) { .time { block-size: 3em; } .footer, .pinned { position: static; } }
@media (max-height: 24rem) { .footer { position: static; } }
@media (forced-colors: active) {
  .icon { stroke: CanvasText; }
  .spinner { border-block-color: CanvasText; border-inline-start-color: CanvasText; }
  .primary button { border-width: 3px; }
  .action .dimmed { opacity: 1; color: GrayText; }
}
`;
