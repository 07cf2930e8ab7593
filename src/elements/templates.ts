import type { ApprovalsView, Button, CameraView, Card, Field, Notice, Page, Tone } from '../screens/view.js';
import { guard, html, keyed, nothing, repeat } from './lit.js';

/** Each tone has a shape of its own, so that it does not depend on colour. */
const iconPaths: Record<Tone, string> = {
  success: 'M12 2a10 10 0 1 0 .01 0zM7.5 12.5l3 3 6-7',
  error: 'M12 2a10 10 0 1 0 .01 0zM8.5 8.5l7 7m0-7l-7 7',
  warning: 'M12 3L2 21h20zM12 10v5m0 3v.01',
  neutral: 'M12 2a10 10 0 1 0 .01 0zM12 11v6m0-9.5v.01',
};

const drawIcon = (tone: Tone) =>
  html`<svg class="icon" part="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${iconPaths[tone]}></path></svg>`;

const spinner = html`<span class="spinner" aria-hidden="true"></span>`;

const readField = ({ currentTarget }: Event) =>
  ((currentTarget as Element).getRootNode() as ShadowRoot).querySelector('input')?.value;

/** `id` is unique on the page. A button of the type `submit` is pressed through its form. */
function drawButton(button: Button, id: string, type: 'button' | 'submit' = 'button') {
  const { label, note, kind, isDisabled, isGuarded, press } = button;
  return html`<div class="action ${kind}">
    <button
      type=${type}
      part="button ${kind}"
      class=${isDisabled ? 'dimmed' : nothing}
      aria-disabled=${isDisabled || isGuarded}
      aria-describedby=${note ? id : nothing}
      @click=${(event: Event) => type === 'button' && press(readField(event))}
    ><bdi>${label}</bdi></button>
    ${note && html`<small id=${id} part="note">${note}</small>`}
  </div>`;
}

const drawButtons = (buttons: readonly Button[], id: string, part = 'buttons') =>
  buttons.length > 0
    ? html`<div class=${part} part=${part}>${repeat(
        buttons,
        ({ key }) => key,
        (button, index) => drawButton(button, `${id}-${index}`),
      )}</div>`
    : nothing;

const drawCard = ({ title, text, time, answer, isClosed, buttons }: Card, id: string) =>
  html`<article class="card ${isClosed ? 'closed' : ''}" part="card" aria-labelledby=${id}>
    <h3 id=${id} part="card-title" dir="auto">${title}</h3>
    <p class="message" part="card-text" dir="auto">${text}</p>
    <p class="time" part="time">${time}</p>
    ${answer && html`<p class="answer" part="answer">${answer}</p>`}
    ${drawButtons(buttons, id)}
  </article>`;

const drawNotice = ({ key, tone, title, text, buttons }: Notice) =>
  html`<div class="notice ${tone}" part="notice ${tone}">
    <h3>${key === 'connecting' ? spinner : drawIcon(tone)}<span>${title}</span></h3>
    <p>${text}</p>
    ${drawButtons(buttons, key)}
  </div>`;

const drawCamera = ({ preview, label, instruction, hint, progress }: CameraView) =>
  html`<div class="camera" part="camera">
    <p class="instruction">${instruction}</p>
    <div class="oval" role="img" aria-label=${label}>
      <video class=${preview.mirror ? 'mirrored' : nothing} autoplay playsinline muted aria-hidden="true"
        .muted=${true} .srcObject=${guard([preview.stream], () => preview.stream)}></video>
    </div>
    <p class="hint">${hint}</p>
    ${progress && html`<label>${progress.label}<progress max=${progress.max} value=${progress.value}></progress></label>`}
  </div>`;

function drawField({ kind, label, keypad, autocomplete, isSecret, error, clean }: Field) {
  function cleanInput({ target, isComposing }: InputEvent) {
    const input = target as HTMLInputElement;
    const cleaned = clean(input.value);
    if (!isComposing && cleaned !== input.value) input.value = cleaned;
  }
  return html`<div class="field">
    <label for="field" part="label">${label}</label>
    <input id="field" part="input" name=${kind} class=${keypad} type=${isSecret ? 'password' : 'text'} dir="ltr"
      inputmode=${keypad} autocomplete=${autocomplete} autocapitalize="off" autocorrect="off" spellcheck="false"
      aria-invalid=${!!error} aria-describedby=${error ? 'error' : nothing} @input=${cleanInput} />
    ${error && html`<p id="error" class="error" part="field-error">${error}</p>`}
  </div>`;
}

const drawStatus = (status: string | undefined) =>
  status && html`<p class="status" part="status">${spinner}<span>${status}</span></p>`;

/** A real form, as password managers need. A host's own drawing of a question replaces it, with its submit button. */
function drawForm({ status, buttons }: Page, field: Field) {
  function submit(event: Event) {
    event.preventDefault();
    field.submit(readField(event) ?? '');
  }
  const confirm = buttons.find(({ key }) => key === 'confirm');
  const { question } = field;
  return html`<slot name=${`question-${question ?? ''}`}>
      <form method="post" novalidate @submit=${submit}>
        ${drawField(field)}${drawStatus(status)}${confirm && drawButton(confirm, 'confirm', 'submit')}
      </form>
    </slot>
    ${drawButtons(
      buttons.filter((button) => button !== confirm),
      'page',
    )}`;
}

/**
 * A long request must not push what is awaited, or the button that cancels it, out of sight. The wrapper is always
 * there, so that a button keeps the focus when a wait begins.
 */
const drawEnd = (status: string | undefined, buttons: readonly Button[]) =>
  html`<div class=${status ? 'footer' : 'contents'}>${drawStatus(status)}${drawButtons(buttons, 'page')}</div>`;

function drawPage(page: Page) {
  const { name, title, tone, toolbar, text, camera, cards, notices, field, status, buttons, back } = page;
  function leaveOnEscape(event: KeyboardEvent) {
    if (event.key !== 'Escape' || event.isComposing || !back) return;
    // Otherwise a dialog around the element would close too.
    event.preventDefault();
    back();
  }
  // These pages can be long, so the way out stands beside the title, where it stays in sight.
  const close = ['camera', 'devices', 'history'].includes(name) && back && buttons.at(-1);
  return html`<div class="page" part="page ${name}" data-page=${name} tabindex="-1" @keydown=${leaveOnEscape}>
    <div class="header ${close ? 'pinned' : (tone ?? '')}" part="header ${tone ?? ''}">
      ${tone && drawIcon(tone)}
      <h2 part="title" tabindex="-1">${title}</h2>
      ${drawButtons(close ? [close] : toolbar, 'toolbar', 'toolbar')}
    </div>
    ${text && html`<p class="text" part="text">${text}</p>`}
    ${camera && drawCamera(camera)}
    ${repeat(
      cards,
      ({ key }) => key,
      (card, index) => guard([card, index], () => drawCard(card, `card-${index}`)),
    )}
    ${repeat(notices, ({ key }) => key, drawNotice)}
    ${field ? drawForm(page, field) : drawEnd(status, close ? buttons.slice(0, -1) : buttons)}
  </div>`;
}

/** A new page gets new nodes, so that it inherits neither the focus nor typed text. The live regions outlive it. */
export const drawView = ({ language, direction, page, announcement: { text, isUrgent } }: ApprovalsView) =>
  html`<div class="screen" part="screen" lang=${language} dir=${direction}>
    ${keyed(page.key, drawPage(page))}
    <div class="spoken" aria-live="polite" aria-atomic="true">${isUrgent ? '' : text}</div>
    <div class="spoken" aria-live="assertive" aria-atomic="true">${isUrgent ? text : ''}</div>
  </div>`;
