import type { AdapterCall } from 'stepup-engine';
import type { Frame, FullVerifierClient } from 'stepup-engine/adapters/http';

/**
 * To get a guided capture's attempt back, the attacker reports a camera fault (`excused`), or holds the next frame
 * back as a slow link would (`delayed`).
 */
export type Route = 'timed' | 'guided' | 'excused' | 'delayed';

const repeat = (route: Route, count: number) => Array<Route>(count).fill(route);

/** How an attacker begins. They go on with all that the locks allow, by the better route first. */
export const plans: readonly (readonly Route[])[] = [
  [],
  repeat('timed', 10),
  [...repeat('excused', 4), ...repeat('guided', 4), 'timed'],
  repeat('guided', 5),
  [...repeat('guided', 4), ...repeat('timed', 5)],
  ['timed', 'excused', 'guided', 'timed', 'excused', 'guided'],
];

/** These need a `wait` that moves the verifier's clock. */
export const delayingPlans: readonly (readonly Route[])[] = [
  repeat('delayed', 12),
  [...repeat('excused', 4), ...repeat('delayed', 8)],
  [...repeat('delayed', 4), ...repeat('excused', 8)],
  [...repeat('guided', 4), ...repeat('delayed', 8)],
];

/**
 * The chance that one fixed recording fits some challenge that a real verifier gives out before it locks. The
 * attacker sends no frame to a timed challenge that does not fit. selfie-odds.test.ts holds the chance of each try.
 */
export async function chanceBeforeLock(
  client: FullVerifierClient,
  call: AdapterCall,
  frame: Frame,
  plan: readonly Route[],
  wait?: (ms: number) => void,
): Promise<{ chance: number; tries: number }> {
  const { guidedSelfie } = client;
  /** How many challenges the try was drawn from; nothing once it is refused. */
  async function draw(route: Route): Promise<number | undefined> {
    if (route === 'timed') {
      const challenge = await client.getSelfieChallenge(call);
      return challenge.ok ? 2 ** challenge.movements.length : undefined;
    }
    const capture = await guidedSelfie.start(call);
    if (!(capture.ok && capture.guided)) return undefined;
    const about = { ...call, nonce: capture.nonce };
    const framing = await guidedSelfie.getHint({ ...about, frame });
    if (!(framing.ok && framing.baseline)) throw new Error('The frame gave no baseline.');
    if (!(await guidedSelfie.advance({ ...about, baseline: framing.baseline, sequence: 0 })).ok)
      return undefined;
    if (route === 'excused') await guidedSelfie.reportFault(about);
    if (route === 'delayed') {
      wait?.(20_001);
      const late = await guidedSelfie.advance({ ...about, baseline: framing.baseline, sequence: 1, frame });
      if (late.ok || late.detail !== 'slow-connection') throw new Error('The delay passed for no slow link.');
      await guidedSelfie.reportFault(about);
    }
    return 2 ** capture.steps - 2;
  }

  const draws: (number | undefined)[] = [];
  for (const route of plan) draws.push(await draw(route));
  for (const route of ['excused', 'timed'] as const) {
    do draws.push(await draw(route));
    while (draws.at(-1) && draws.length < 100);
  }
  const given = draws.filter((count) => count !== undefined);
  return { chance: 1 - given.reduce((miss, count) => miss * (1 - 1 / count), 1), tries: given.length };
}
