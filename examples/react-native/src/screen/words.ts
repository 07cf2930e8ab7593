import { type Explainable, explain, StepUpError } from 'stepup-engine';
import type { NoticeText } from '../ui/notice';

/** An outcome or a refusal in the engine's words. Give `explain` a second argument for your own language. */
export function noticeOf(ending: Explainable) {
  const { sentence, advice, ...rest } = explain(ending);
  return { ...rest, text: `${sentence} ${advice}`.trim() };
}

/** The same for a call that rejected. */
export function faultNotice(title: string, error: unknown): NoticeText {
  console.warn(error);
  const ours = error instanceof StepUpError ? error : undefined;
  const detail = ours?.detail ?? ours?.code;
  return { ...noticeOf({ ok: false, reason: 'adapter-error', detail }), title };
}
