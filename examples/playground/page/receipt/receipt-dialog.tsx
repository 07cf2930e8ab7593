import { type SubmitEvent, useCallback, useEffect, useId, useRef, useState } from 'react';
import { displayText } from 'stepup-engine';
import type { Receipt, ReceiptCheck } from 'stepup-verifier/client';
import type { BankClient } from '../bank/bank-client.js';
import { Icon } from '../ui/icon.js';
import { findJsonField } from '../ui/json-field.js';
import { getErrorMessage } from '../ui/task-button.js';
import { decodePayload, replacePayload } from './jws.js';
import { ReceiptFacts } from './receipt-facts.js';
import { Verdict } from './verdict.js';

interface Props {
  readonly bank: BankClient;
  /** The compact JWS, as the verifier gave it. */
  readonly original: string;
  readonly onClose: () => void;
}

/** The receipt's payload as the person has edited it. */
interface Draft {
  readonly text: string;
  readonly isSignedAgain: boolean;
}

/** Shows a receipt, and lets the person tamper with it and verify the result. */
export function ReceiptDialog({ bank, original, onClose }: Props) {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const [receipt] = useState<Receipt>(() => JSON.parse(decodePayload(original)));
  const [originalDraft] = useState<Draft>({ text: JSON.stringify(receipt, null, 2), isSignedAgain: false });
  const [draft, setDraft] = useState(originalDraft);
  const [result, setResult] = useState<{ checkedDraft: Draft; check?: ReceiptCheck; errorText?: string }>();
  const [originalCheck, setOriginalCheck] = useState<ReceiptCheck>();
  const { text, isSignedAgain } = draft;
  const message = findJsonField(text, ['request', 'msg', 0, 'message']);

  const verify = useCallback(
    async (checkedDraft: Draft) => {
      try {
        const changed = replacePayload(original, checkedDraft.text);
        const check = await bank.verifyReceipt(
          checkedDraft.isSignedAgain ? await bank.signAgain(changed) : changed,
        );
        setResult({ checkedDraft, check });
        if (checkedDraft === originalDraft) setOriginalCheck(check);
      } catch (error) {
        setResult({ checkedDraft, errorText: getErrorMessage(error) });
      }
    },
    [bank, original, originalDraft],
  );

  useEffect(() => dialog.current?.showModal(), []);
  useEffect(() => {
    if (draft === originalDraft) void verify(draft);
  }, [draft, originalDraft, verify]);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void verify(draft);
  }

  // A verdict is shown only while the draft that was checked is still the current one.
  const { check, errorText } = result?.checkedDraft === draft ? result : {};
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
          <button
            type="button"
            aria-disabled={draft === originalDraft}
            onClick={() => setDraft(originalDraft)}
          >
            Restore
          </button>
        </div>
        <div role="status">
          <Verdict check={check} errorText={errorText} isChanged={text !== originalDraft.text} />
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
