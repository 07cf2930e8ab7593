import { displayText } from 'stepup-engine';
import type { ReceiptCheck } from 'stepup-verifier/client';
import { Banner } from '../ui/banner.js';

interface Props {
  /** The result of `verifyReceipt`, or undefined until it has run. */
  readonly check: ReceiptCheck | undefined;
  readonly errorText: string | undefined;
  readonly isChanged: boolean;
}

export function Verdict({ check, errorText, isChanged }: Props) {
  if (!check) {
    return (
      <Banner tone={errorText ? 'error' : 'neutral'} title="Not verified yet">
        <p>{errorText ?? 'Verify checks both signatures: the verifier’s and the device’s.'}</p>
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
