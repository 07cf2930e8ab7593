import { useState } from 'react';
import { ReceiptDialog } from '../receipt/receipt-dialog.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { getErrorMessage } from '../ui/task-button.js';
import { RequestForm } from './request-form.js';
import { SentItem } from './sent-item.js';

/** The enterprise's side: a form that sends a request, and the status of those already sent. */
export function BankPane({ services }: { services: Services }) {
  const { bank, sentRequests } = services;
  const { sent, error } = useStore(sentRequests);
  const [receipt, setReceipt] = useState<string>();
  return (
    <section className="pane bank-pane" aria-labelledby="bank-title">
      <h2 id="bank-title">
        <span className="step">1</span> The bank
      </h2>
      <div className="panel">
        {error && (
          <p role="alert" className="note bad">
            {error === 'unreachable'
              ? 'The server has stopped. This page carries on when you start it again.'
              : getErrorMessage(error)}
          </p>
        )}
        <RequestForm services={services} />
        <div className="sent">
          <h3>Status of sent requests</h3>
          {sent.length === 0 && <p className="muted">None yet. What the verifier records will show here.</p>}
          <ul>
            {sent.map((item) => {
              const id = item.record.notification_uuid;
              return (
                <SentItem
                  key={id}
                  sent={item}
                  withdraw={() => bank.cancel(id)}
                  openReceipt={() => bank.receipt(id).then(setReceipt)}
                />
              );
            })}
          </ul>
        </div>
      </div>
      {receipt && <ReceiptDialog bank={bank} original={receipt} onClose={() => setReceipt(undefined)} />}
    </section>
  );
}
