import { displayText } from 'stepup-engine';
import type { SentRequest } from '../../api-types.js';
import { TaskButton } from '../ui/task-button.js';

interface Props {
  readonly sent: SentRequest;
  readonly withdraw: () => Promise<unknown>;
  readonly openReceipt: () => Promise<unknown>;
}

const tones = { ACTIVE: 'info', UPDATED: 'good', EXPIRED: 'neutral', CANCELLED: 'neutral' };
const summaryFields = [
  'action_response',
  'authenticator',
  'method',
  'proof_type',
  'is_ds_verified',
  'cancel_reason',
  'callback_status',
] as const;
const cancelReasonTexts = {
  reported: 'The customer says that this was not them.',
  'wrong-number': 'Three wrong numbers ended it.',
};
const pushWithheldTexts = {
  flood: 'Push held back: 10 have had no answer.',
  muted: 'Push held back: the customer reported one.',
};

/** Shows one request as the enterprise sees it. */
export function SentItem({ sent, withdraw, openReceipt }: Props) {
  const { subject, record, pushWithheld, needsNumber, number } = sent;
  const { status, cancel_reason } = record;
  return (
    <li data-sent={record.notification_uuid}>
      <header>
        <strong dir="auto">{displayText(subject).trim() || 'Request'}</strong>
        <span className={`badge ${cancel_reason ? 'bad' : tones[status]}`}>{status}</span>
      </header>
      {status === 'ACTIVE' && needsNumber && <NumberToType number={number} />}
      {status === 'ACTIVE' && pushWithheld && <p className="held warn">{pushWithheldTexts[pushWithheld]}</p>}
      {status === 'ACTIVE' && (
        <p className="pending muted">
          Waiting for an answer
          <TaskButton task={withdraw}>Withdraw</TaskButton>
        </p>
      )}
      {cancel_reason && <p className="held bad">{cancelReasonTexts[cancel_reason]}</p>}
      {(status === 'UPDATED' || cancel_reason) && (
        <dl>
          {summaryFields
            .filter((field) => record[field] !== undefined)
            .filter(
              (field) => status === 'UPDATED' || field === 'cancel_reason' || field === 'callback_status',
            )
            .map((field) => (
              <div key={field}>
                <dt>{field}</dt>
                <dd dir="auto">{displayText(String(record[field]))}</dd>
              </div>
            ))}
          {record.steps && (
            <div>
              <dt>steps</dt>
              <dd>{record.steps.map(({ name }) => name).join(', ')}</dd>
            </div>
          )}
        </dl>
      )}
      <footer>
        <details>
          <summary>Full record</summary>
          <pre>{displayText(JSON.stringify(record, null, 2))}</pre>
        </details>
        {status === 'UPDATED' && <TaskButton task={openReceipt}>Receipt</TaskButton>}
      </footer>
    </li>
  );
}

function NumberToType({ number }: { number: string | undefined }) {
  if (number === undefined) return <p className="held warn">Its number was lost when the server stopped.</p>;
  return (
    <p className="number info">
      Type this on the phone <strong data-number>{number}</strong>
    </p>
  );
}
