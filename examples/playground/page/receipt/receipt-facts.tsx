import { displayText, localize } from 'stepup-engine';
import type { Receipt, ReceiptCheck } from 'stepup-verifier/client';
import { levelNames } from '../ui/wording.js';

type Facts = Readonly<Record<string, string>>;

const timeFormat = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
const keyNames = {
  webauthn: 'A passkey',
  'device-key': 'A device key',
  'software-key': 'A key in the browser',
};

function FactList({ title, facts }: { title: string; facts: Facts }) {
  return (
    <section className="facts" aria-label={title}>
      <h4>{title}</h4>
      <dl>
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              <bdi>{displayText(value)}</bdi>
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

interface Props {
  readonly receipt: Receipt;
  /** The result of `verifyReceipt`. Until it is known, no fact is shown as signed by the device. */
  readonly check: ReceiptCheck | undefined;
}

/** Lists the facts in the original receipt, grouped by who vouches for them. */
export function ReceiptFacts({ receipt: { request, answer, evidence, no_evidence }, check }: Props) {
  const { message, actions } = localize({ messages: request.msg, actions: request.actions });
  const { steps, refused_tries = [], refused_count = 0 } = evidence ?? {};
  const device = evidence?.device ?? steps?.find((step) => step.device)?.device;
  const reasons = [...new Set(refused_tries.map(({ reason, detail }) => detail ?? reason))].join(', ');
  const statementFacts = {
    Text: message,
    Answer: actions.find(({ action }) => action === answer.action)?.caption ?? '',
    ...(check?.ok && check.passkey && { Site: check.passkey.origin }),
  };
  const operatorFacts = {
    Who: request.user_id,
    When: timeFormat.format(new Date(answer.answered_at)),
    How: `Level ${answer.authlevel} · ${answer.method ?? levelNames[answer.authlevel]}${answer.number_matched ? ' · Number matched' : ''}`,
    ...(steps && { Steps: steps.map(({ name }) => name).join(', ') }),
    Key: device
      ? `${keyNames[device.kind]}, enrolled ${timeFormat.format(new Date(device.enrolled_at))}`
      : (no_evidence ?? 'No device signature was kept'),
    ...(refused_count > 0 && { 'Refused tries': `${refused_count}: ${reasons}` }),
  };
  if (!check?.ok || !check.isDeviceSigned)
    return <FactList title="The operator’s word" facts={{ ...statementFacts, ...operatorFacts }} />;
  return (
    <>
      <FactList title="Signed by the device" facts={statementFacts} />
      <FactList title="The operator’s word" facts={operatorFacts} />
    </>
  );
}
