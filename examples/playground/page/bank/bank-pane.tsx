import { useState } from 'react';
import type { Slot } from '../device/keyring.js';
import { ReceiptDialog } from '../receipt/receipt-dialog.js';
import type { Services } from '../services.js';
import { useStore } from '../store.js';
import { messageOf } from '../ui/task-button.js';
import { Composer } from './composer.js';
import { SentItem } from './sent-item.js';

/** The enterprise's side: compose a request, and see what became of it. */
export function BankPane({ services, onEnrol }: { services: Services; onEnrol: (slot: Slot) => void }) {
  const { bank, feed } = services;
  const { sent, fault } = useStore(feed);
  const [receipt, setReceipt] = useState<string>();
  return (
    <section className="pane bank-pane" aria-labelledby="bank-title">
      <h2 id="bank-title">
        <span className="step">1</span> The bank
      </h2>
      <div className="panel">
        {fault && (
          <p role="alert" className="note bad">
            {fault === 'stopped'
              ? 'The server has stopped. This page carries on when you start it again.'
              : messageOf(fault)}
          </p>
        )}
        <Composer services={services} onEnrol={onEnrol} />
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
