import { type SubmitEvent, useState } from 'react';
import type { Services } from '../services.js';
import { findJsonField } from '../ui/json-field.js';
import { getErrorMessage, TaskButton } from '../ui/task-button.js';
import {
  buildCurlCommand,
  defaultPreset,
  formatPresetBody,
  levelPresets,
  methodPresets,
  type Preset,
} from './requests.js';

const findMatchNumberField = (text: string) => findJsonField(text, ['actions', 0, 'match_number']);

/** The JSON text is the form's only source of truth: a preset replaces it, and the fields edit it. */
export function RequestForm({ services: { config, bank } }: { services: Services }) {
  const [preset, setPreset] = useState<Preset | undefined>(defaultPreset);
  const [text, setText] = useState(() => formatPresetBody(config, defaultPreset));
  const [refusal, setRefusal] = useState('');
  const message = findJsonField(text, ['msg', 0, 'message']);
  const matchNumber = findMatchNumberField(text);
  const asksForNumber = String(matchNumber?.value).toLowerCase() === 'true';

  function choosePreset(next: Preset): void {
    setPreset(next);
    const body = formatPresetBody(config, next);
    setText((asksForNumber && findMatchNumberField(body)?.replace(true)) || body);
    setRefusal('');
  }

  /** An edited body may ask for any level, so the preset is deselected. */
  function editBody(body: string): void {
    setPreset(undefined);
    setText(body);
  }

  function send(event: SubmitEvent): void {
    event.preventDefault();
    setRefusal('');
    bank.send(text).catch((error) => setRefusal(getErrorMessage(error)));
  }

  const drawPreset = (choice: Preset) => (
    <label key={choice.name}>
      <input type="radio" name="preset" checked={choice === preset} onChange={() => choosePreset(choice)} />
      <strong>{choice.name}</strong> {choice.caption && <small>{choice.caption}</small>}
    </label>
  );

  return (
    <form className="composer" onSubmit={send}>
      <fieldset>
        <legend>What must the customer prove to approve?</legend>
        <div className="presets">{levelPresets.map(drawPreset)}</div>
        <div className="presets methods">{methodPresets.map(drawPreset)}</div>
      </fieldset>
      {preset?.note && <p className="note">{preset.note}</p>}
      <label>
        Message
        <input
          dir="auto"
          value={String(message?.value ?? '')}
          disabled={!message}
          placeholder={message ? undefined : 'The body has no msg[0].message'}
          onChange={({ target }) => message && setText(message.replace(target.value))}
        />
      </label>
      <label className="tick">
        <input
          type="checkbox"
          checked={asksForNumber}
          disabled={!matchNumber}
          onChange={({ target }) => matchNumber && setText(matchNumber.replace(target.checked || undefined))}
        />
        Ask for a matching number
      </label>
      <div className="buttons">
        <button type="submit" className="primary">
          Send request
        </button>
        <TaskButton className="" task={bank.flood}>
          Send a flood
        </TaskButton>
      </div>
      {refusal && (
        <p role="alert" className="note bad">
          {refusal}
        </p>
      )}
      <div className="extras">
        <details>
          <summary>Edit the JSON body</summary>
          <textarea
            aria-label="JSON body"
            rows={14}
            wrap="off"
            spellCheck={false}
            value={text}
            onChange={({ target }) => editBody(target.value)}
          />
        </details>
        <details>
          <summary>Send it with curl</summary>
          <textarea
            aria-label="curl command"
            rows={8}
            wrap="off"
            readOnly
            value={buildCurlCommand(config, text)}
            onFocus={({ target }) => target.select()}
          />
        </details>
      </div>
    </form>
  );
}
