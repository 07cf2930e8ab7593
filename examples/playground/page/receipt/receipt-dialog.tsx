import { type SubmitEvent, useCallback, useEffect, useId, useRef, useState } from 'react';
import { displayText } from 'stepup-engine';
import type { Receipt, ReceiptCheck } from 'stepup-verifier/client';
import type { Bank } from '../bank/bank.js';
import { Icon } from '../ui/icon.js';
import { fieldIn } from '../ui/json-field.js';
import { messageOf } from '../ui/task-button.js';
import { payloadOf, withPayload } from './jws.js';
import { ReceiptFacts } from './receipt-facts.js';
import { Verdict } from './verdict.js';

interface Props {
  readonly bank: Bank;
  /** The compact JWS, as the verifier gave it. */
  readonly original: string;
  readonly onClose: () => void;
}

/** What a person has made of the receipt. */
interface Draft {
  readonly text: string;
  readonly isSignedAgain: boolean;
}

/** A receipt to read, verify and tamper with. */
export function ReceiptDialog({ bank, original, onClose }: Props) {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const [receipt] = useState<Receipt>(() => JSON.parse(payloadOf(original)));
  const [untouched] = useState<Draft>({ text: JSON.stringify(receipt, null, 2), isSignedAgain: false });
  const [draft, setDraft] = useState(untouched);
  const [result, setResult] = useState<{ of: Draft; check?: ReceiptCheck; fault?: string }>();
  const [originalCheck, setOriginalCheck] = useState<ReceiptCheck>();
  const { text, isSignedAgain } = draft;
  const message = fieldIn(text, ['request', 'msg', 0, 'message']);

  const verify = useCallback(
    async (of: Draft) => {
      try {
        const changed = withPayload(original, of.text);
        const check = await bank.verifyReceipt(of.isSignedAgain ? await bank.signAgain(changed) : changed);
        setResult({ of, check });
        if (of === untouched) setOriginalCheck(check);
      } catch (error) {
        setResult({ of, fault: messageOf(error) });
      }
    },
    [bank, original, untouched],
  );

  useEffect(() => dialog.current?.showModal(), []);
  useEffect(() => {
    if (draft === untouched) void verify(draft);
  }, [draft, untouched, verify]);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void verify(draft);
  }

  // A verdict is shown only beside the very draft that it is about.
  const { check, fault } = result?.of === draft ? result : {};
  return (
    <dialog className="receipt" ref={dialog} aria-labelledby={id} onClose={onClose}>
      <header>
        <h3 id={id}>Receipt</h3>
        <button type="button" className="plain" aria-label="Close" onClick={() => dialog.current?.close()}>
          <Icon name="close" />
        </button>
      </header>
      <ReceiptFacts receipt={receipt} check={originalCheck} />
      <form onSubmit={submit}>
        <label>
          Tamper with the text
          <input
            dir="auto"
            value={displayText(String(message?.value ?? ''))}
            disabled={!message}
            onChange={({ target }) => message && setDraft({ ...draft, text: message.replace(target.value) })}
          />
        </label>
        <label className="tick">
          <input
            type="checkbox"
            checked={isSignedAgain}
            onChange={({ target }) => setDraft({ ...draft, isSignedAgain: target.checked })}
          />
          Sign it again with the operator’s key
        </label>
        <div className="buttons">
          <button type="submit" className="primary">
            Verify
          </button>
          <button type="button" aria-disabled={draft === untouched} onClick={() => setDraft(untouched)}>
            Restore
          </button>
        </div>
        <div role="status">
          <Verdict check={check} fault={fault} isChanged={text !== untouched.text} />
        </div>
        <details>
          <summary>Edit the whole payload</summary>
          <textarea
            aria-label="Payload"
            rows={12}
            wrap="off"
            spellCheck={false}
            value={text}
            onChange={({ target }) => setDraft({ ...draft, text: target.value })}
          />
        </details>
      </form>
      <p className="muted">
        To check it offline, save{' '}
        <a download="receipt.jws" href={`data:application/jose,${original}`}>
          the receipt
        </a>{' '}
        and{' '}
        <a download="jwks.json" href="/.well-known/jwks.json">
          the keys
        </a>
        , and run{' '}
        <code className="selectable">
          node verifier/dist/verifier/src/cli/main.js receipt receipt.jws --jwks jwks.json
        </code>
      </p>
    </dialog>
  );
}
