import { displayText } from 'stepup-engine';
import type { ReceiptCheck } from 'stepup-verifier/client';
import { Banner } from '../ui/banner.js';

interface Props {
  /** What `verifyReceipt` found, once it has been asked. */
  readonly check: ReceiptCheck | undefined;
  readonly fault: string | undefined;
  readonly isChanged: boolean;
}

export function Verdict({ check, fault, isChanged }: Props) {
  if (!check) {
    return (
      <Banner tone={fault ? 'error' : 'neutral'} title="Not verified yet">
        <p>{fault ?? 'Verify checks both signatures: the verifier’s and the device’s.'}</p>
      </Banner>
    );
  }
  if (!check.ok) {
    return (
      <Banner tone="error" title="Not valid">
        <p>{displayText(check.message)}</p>
        <code>{check.reason}</code>
      </Banner>
    );
  }
  if (!check.isDeviceSigned) {
    return (
      <Banner tone="warning" title="Valid as the operator’s word only">
        <p>No device’s signature backs it, so the operator could have written any text.</p>
      </Banner>
    );
  }
  return (
    <Banner tone={isChanged ? 'warning' : 'success'} title="Valid">
      <p>
        The device signed the text, the buttons and the answer. {isChanged && 'You changed none of those. '}
        The rest is the operator’s word.
      </p>
    </Banner>
  );
}
