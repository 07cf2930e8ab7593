import { type ChartRefusal, readRefusal } from '../machines/parts/reply.js';
import { StepUpError } from '../protocol/error.js';
import { toRecord } from '../protocol/objects.js';

/** Reads an output of the app's own chart that is not a pass. What is wrong with it goes to `report`. */
export function readChartRefusal(
  name: string,
  output: unknown,
  report: (error: unknown) => void,
): ChartRefusal {
  const refusal = readRefusal(output);
  if (!refusal) {
    const expected = '{ ok: true }, or { ok: false, reason } with a known reason';
    report(
      new StepUpError('invalid-reply', `The output of the chart of methods.${name} must be ${expected}.`),
    );
    return { ok: false, reason: 'adapter-error' };
  }
  const { message } = toRecord(output);
  // The person cannot fix `unsupported`, so its message goes to the developer.
  if (refusal.reason === 'unsupported' && message) report(new StepUpError('invalid-options', `${message}`));
  // A chart may pass on the verdict on one wrong code. That must not read as `attempts-exhausted` while some remain.
  const isOneWrongCode = refusal.reason === 'wrong-password' && refusal.attemptsLeft !== 0;
  return isOneWrongCode ? { ...refusal, reason: 'not-verified' } : refusal;
}
