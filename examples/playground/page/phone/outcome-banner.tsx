import type { ReactNode } from 'react';
import { explain, type Outcome } from 'stepup-engine';
import { Banner } from '../ui/banner.js';
import { words } from '../ui/wording.js';

interface Props {
  readonly outcome: Outcome;
  readonly onDismiss: () => void;
  readonly children: ReactNode;
}

/** Shows the latest outcome, as a sentence and as the engine's codes. */
export function OutcomeBanner({ outcome, onDismiss, children }: Props) {
  const { tone, title, sentence, advice } = explain(outcome, words);
  const detail = 'detail' in outcome && outcome.detail;
  return (
    <Banner tone={tone} title={title} onDismiss={onDismiss}>
      <p>
        {sentence} {advice}
      </p>
      {children}
      <code>
        <span data-outcome>{[outcome.status, outcome.reason].filter(Boolean).join(': ')}</span>{' '}
        {detail && <span data-detail={detail}>({detail})</span>}
      </code>
    </Banner>
  );
}
