import { type Explainable, explain, StepUpError } from 'stepup-engine';
import type { NoticeText } from '../ui/notice';

/**
 * Builds a notice for an outcome or a refusal. To use your own wording or language, give `explain` a second
 * argument.
 */
export function buildNotice(result: Explainable) {
  const { sentence, advice, ...rest } = explain(result);
  return { ...rest, text: `${sentence} ${advice}`.trim() };
}

/** Logs the error of a call that rejected, and builds a notice for it. */
export function buildErrorNotice(title: string, error: unknown): NoticeText {
  console.warn(error);
  const stepUpError = error instanceof StepUpError ? error : undefined;
  const detail = stepUpError?.detail ?? stepUpError?.code;
  return { ...buildNotice({ ok: false, reason: 'adapter-error', detail }), title };
}
