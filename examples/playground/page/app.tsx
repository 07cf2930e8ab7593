import { useState } from 'react';
import { BankPane } from './bank/bank-pane.js';
import { AdapterPrompt } from './device/adapter-prompt.js';
import { Advice, Remedy } from './device/advice.js';
import type { CredentialType } from './device/credentials.js';
import { EnrolSheet } from './device/enrol-sheet.js';
import { Enrolments } from './device/enrolments.js';
import { Phone } from './phone/phone.js';
import type { Services } from './services.js';
import { useStore } from './store.js';

/** Renders the bank's pane and the phone's pane. The third pane, the chart, is an iframe in index.html. */
export function App({ services }: { services: Services }) {
  const stepUp = useStore(services.engine);
  const [enrolling, setEnrolling] = useState<CredentialType>();
  return (
    <>
      <BankPane services={services} onEnrol={setEnrolling} />
      <section className="pane phone-pane" aria-labelledby="phone-title">
        <h2 id="phone-title">
          <span className="step">2</span> The customer’s phone
        </h2>
        <Phone
          stepUp={stepUp}
          report={services.report}
          onSignIn={() => location.reload()}
          userId={services.config.userId}
          passwordHint={services.config.password}
          adapterPrompt={<AdapterPrompt services={services} />}
          renderAdvice={(notification) => (
            <Advice services={services} notification={notification} onEnrol={setEnrolling} />
          )}
          renderRemedy={(outcome) => <Remedy services={services} outcome={outcome} />}
          footer={<Enrolments services={services} onEnrol={setEnrolling} />}
          sheet={
            enrolling && (
              <EnrolSheet
                key={enrolling}
                services={services}
                credentialType={enrolling}
                onClose={() => setEnrolling(undefined)}
              />
            )
          }
        />
      </section>
    </>
  );
}
