import type { Prompt } from './prompts.js';

const texts = {
  'app-check': {
    title: 'The app’s own check',
    text: 'Each app defines its level 2. This one only asks whether you are sure.',
    yes: 'I am sure',
    no: 'No',
  },
  sensor: {
    title: 'Simulated fingerprint sensor',
    text: 'A software key signs, for this demo only. Nothing checks who you are.',
    yes: 'Touch the sensor',
    no: 'Use the wrong finger',
  },
};

/** The dialog takes the focus itself, because a key that is still held down would press a button. */
const focus = (dialog: HTMLElement | null) => dialog?.focus();

/** Shows an adapter's prompt over the app, where a phone's system would show its own. */
export function PromptDialog({ kind, answer, onCancel }: Prompt & { onCancel: () => void }) {
  const { title, text, yes, no } = texts[kind];
  return (
    <div
      ref={focus}
      className="prompt"
      role="dialog"
      aria-label={title}
      tabIndex={-1}
      onKeyDown={({ key }) => key === 'Escape' && onCancel()}
    >
      <h3>{title}</h3>
      <p>{text}</p>
      {/* The second click of a double click on the request must not answer this too. */}
      <button type="button" className="primary" onClick={({ detail }) => detail <= 1 && answer(true)}>
        {yes}
      </button>
      <button type="button" onClick={({ detail }) => detail <= 1 && answer(false)}>
        {no}
      </button>
    </div>
  );
}
