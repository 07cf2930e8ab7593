import { type SubmitEvent, useState } from 'react';
import { type Slot, slots } from '../device/keyring.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { fieldIn } from '../ui/json-field.js';
import { messageOf, TaskButton } from '../ui/task-button.js';
import { curlCommand, firstPreset, type Preset, presets, presetText } from './requests.js';

const numberFieldIn = (text: string) => fieldIn(text, ['actions', 0, 'match_number']);

/** The body's text is the one truth: a preset replaces it, and the fields edit it. */
export function Composer({
  services: { config, bank, keyring },
  onEnrol,
}: {
  services: Services;
  onEnrol: (slot: Slot) => void;
}) {
  const enrolled = useStore(keyring.enrolled);
  const [preset, setPreset] = useState<Preset | undefined>(firstPreset);
  const [text, setText] = useState(() => presetText(config, firstPreset));
  const [refusal, setRefusal] = useState('');
  const message = fieldIn(text, ['msg', 0, 'message']);
  const number = numberFieldIn(text);
  const asksForNumber = String(number?.value).toLowerCase() === 'true';
  const need =
    preset?.namesAuthenticator &&
    slots.find(({ authlevel, slot }) => authlevel === preset.authlevel && !enrolled[slot]);

  function choose(next: Preset): void {
    setPreset(next);
    const body = presetText(config, next);
    setText((asksForNumber && numberFieldIn(body)?.replace(true)) || body);
    setRefusal('');
  }

  /** An edited body may ask for any level, so it is no longer the preset. */
  function edit(body: string): void {
    setPreset(undefined);
    setText(body);
  }

  function send(event: SubmitEvent): void {
    event.preventDefault();
    setRefusal('');
    bank.send(text).catch((error) => setRefusal(messageOf(error)));
  }

  return (
    <form className="composer" onSubmit={send}>
      <fieldset>
        <legend>What must the customer prove to approve?</legend>
        <div className="presets">
          {presets.map((choice) => (
            <label key={choice.name}>
              <input type="radio" name="preset" checked={choice === preset} onChange={() => choose(choice)} />
              <strong>{choice.name}</strong> <small>{choice.caption}</small>
            </label>
          ))}
        </div>
      </fieldset>
      {need && (
        <p className="note">
          Enrol first: a {need.title.toLowerCase()} answers only requests sent after it was enrolled.
          <button type="button" className="small" onClick={() => onEnrol(need.slot)}>
            {need.invitation}
          </button>
        </p>
      )}
      {preset?.namesAuthenticator === false && (
        <p className="note">This asks for level 3 and names no authenticator, so the verifier refuses it.</p>
      )}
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
          disabled={!number}
          onChange={({ target }) => number && setText(number.replace(target.checked || undefined))}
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
            onChange={({ target }) => edit(target.value)}
          />
        </details>
        <details>
          <summary>Send it with curl</summary>
          <textarea
            aria-label="curl command"
            rows={8}
            wrap="off"
            readOnly
            value={curlCommand(config, text)}
            onFocus={({ target }) => target.select()}
          />
        </details>
      </div>
    </form>
  );
}
