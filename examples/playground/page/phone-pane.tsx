import 'stepup-engine/elements';
import { useStepUp } from 'stepup-engine/react';
import { CardQuestion } from './card/card-question.js';
import { CardReader } from './card/card-reader.js';
import { Pocket } from './device/pocket.js';
import { PromptDialog } from './device/prompt-dialog.js';
import type { Services } from './services.js';
import { useStore } from './store.js';

/** The customer's side. Every screen of the app is `<stepup-approvals>`, and the rest stands in for hardware. */
export function PhonePane({ services }: { services: Services }) {
  const stepUp = useStore(services.engine);
  const { attempt } = useStepUp(stepUp, { watch: false });
  const prompt = useStore(services.prompts.current);
  const cardPrompt = useStore(services.cardPrompt);
  return (
    <section className="pane phone-pane" aria-labelledby="phone-title">
      <h2 id="phone-title">
        <span className="step">2</span> The customer’s phone
      </h2>
      <div className="phone">
        <stepup-approvals
          stepUp={stepUp}
          options={services.screenOptions}
          nextSteps={{ 'sign-in': () => location.reload(), 'new-request': services.sendAgain }}
        >
          {attempt?.question?.name === 'card' && cardPrompt && <CardQuestion {...cardPrompt} />}
        </stepup-approvals>
        {prompt && <PromptDialog {...prompt} onCancel={stepUp.cancel} />}
      </div>
      {attempt?.step === 'card' ? <CardReader /> : <Pocket services={services} />}
    </section>
  );
}
