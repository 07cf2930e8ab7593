import type { Framing, Progress } from '../http/selfie.js';
import type { Frame, Verdict } from '../http/types.js';
import { persist } from './persist.js';
import type { Stage } from './source.js';

/** Between two frames. Hints stay within the verifier's limit; a movement is watched as fast as replies come. */
const hintEveryMs = 500;
const frameEveryMs = 100;
/** Every turn is measured from the last of these, so it must not catch the person still settling. */
const goodFramesInARow = 3;
const leastFramingMs = 30_000;

const rest = ({ session }: Stage, until: number, most: number) =>
  session.sleep(Math.min(most, Math.max(0, until - Date.now())));

/** Passes on hints until the face is well in view, or the verifier turns out to give none. Nothing here counts. */
export async function frameFace(
  stage: Stage,
  steps: number,
  ask: (frame: Frame, signal: AbortSignal) => Promise<Verdict<Framing>>,
): Promise<Verdict<Framing>> {
  const giveUpAt = Date.now() + Math.max(leastFramingMs, 10 * stage.stepMs);
  for (let good = 0; ; ) {
    const nextAt = Date.now() + hintEveryMs;
    const framing = await persist(stage.session, async (signal) => ask(await stage.takeFrame(), signal));
    if (!framing.ok || !framing.guided) return framing;
    const { hint } = framing;
    stage.show({ instruction: 'look-straight', step: 0, steps, ...(hint && { hint }) });
    good = hint ? 0 : good + 1;
    if (good === goodFramesInARow) return framing;
    if (hint && Date.now() >= giveUpAt) {
      const message = 'The face did not come into view in time. No attempt was counted.';
      return { ok: false, reason: 'not-verified', detail: hint, message };
    }
    await rest(stage, nextAt, hintEveryMs);
  }
}

/** Shows each instruction as the verifier reveals it, and sends frames until it has seen them all or refuses. */
export async function followMovements(
  stage: Stage,
  steps: number,
  send: (frame: Frame | undefined, signal: AbortSignal) => Promise<Verdict<Progress>>,
): Promise<Verdict<{ readonly digest: string }>> {
  let progress = await persist(stage.session, (signal) => send(undefined, signal));
  let shown = { phase: '', deadline: 0 };
  let nextAt = Date.now() + frameEveryMs;
  while (progress.ok && !progress.done) {
    const { instruction, step, hint, timeLeftMs } = progress;
    const phase = `${step} ${instruction}`;
    if (phase !== shown.phase) shown = { phase, deadline: Date.now() + timeLeftMs };
    stage.show({ instruction, step, steps, deadline: shown.deadline, ...(hint && { hint }) });
    await rest(stage, nextAt, frameEveryMs);
    nextAt = Date.now() + frameEveryMs;
    progress = await persist(stage.session, async (signal) => send(await stage.takeFrame(), signal));
  }
  return progress;
}
