import { type AuthLevel, type Explainable, explain, type Words } from 'stepup-engine';

export const levelNames: Record<AuthLevel, string> = {
  0: 'No check',
  1: 'Password',
  2: 'App check',
  3: 'Device',
  4: 'Selfie',
};

/** The app's own texts, which override the defaults of `explain`. */
export const words: Words = {
  details: { 'not-approved': 'The bank did not approve this enrolment. The code may be wrong or used up.' },
};

/** Explains a refused enrolment to the person. */
export function describeRefusal(refusal: Explainable): string {
  const { sentence, advice } = explain(refusal, words);
  return `${sentence} ${advice}`.trim();
}

/** Formats a duration in one unit, rounded up: `45 s`, `15 min`. */
export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds <= 7200) return `${Math.ceil(seconds / 60)} min`;
  return seconds <= 172_800 ? `${Math.ceil(seconds / 3600)} h` : `${Math.ceil(seconds / 86_400)} days`;
}
