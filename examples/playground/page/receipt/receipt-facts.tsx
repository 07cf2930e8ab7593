import { displayText, localize } from 'stepup-engine';
import type { Receipt } from 'stepup-verifier/client';
import { levelNames } from '../ui/wording.js';

const time = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
const keyNames = {
  webauthn: 'A passkey',
  'device-key': 'A device key',
  'software-key': 'A key in the browser',
};

/** What the verifier wrote, before anybody tampered with it. */
export function ReceiptFacts({ receipt: { request, answer, evidence, no_evidence } }: { receipt: Receipt }) {
  const { message, actions } = localize({ messages: request.msg, actions: request.actions });
  const { device, refused_tries = [], refused_count = 0 } = evidence ?? {};
  const reasons = [...new Set(refused_tries.map(({ reason, detail }) => detail ?? reason))].join(', ');
  const facts = {
    Text: message,
    Answer: actions.find(({ action }) => action === answer.action)?.caption ?? '',
    Who: request.user_id,
    When: time.format(new Date(answer.answered_at)),
    How: `Level ${answer.authlevel} · ${levelNames[answer.authlevel]}${answer.number_matched ? ' · Number matched' : ''}`,
    'Signed by': device
      ? `${keyNames[device.kind]}, enrolled ${time.format(new Date(device.enrolled_at))}`
      : (no_evidence ?? 'No device'),
    ...(refused_count > 0 && { 'Refused tries': `${refused_count}: ${reasons}` }),
  };
  return (
    <dl className="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <bdi>{displayText(value)}</bdi>
          </dd>
        </div>
      ))}
    </dl>
  );
}
