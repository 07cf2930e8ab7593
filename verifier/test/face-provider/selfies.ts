import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createFaceProvider } from 'stepup-verifier/face';
import { onTestFinished } from 'vitest';
import { still } from '../../../test/support/face-media.js';

export const signal = new AbortController().signal;

/** Photos of one person. */
export const poses = {
  enrolled: still('franck_01829'),
  straight: still('franck_02888'),
  'turn-left': still('franck_03909'),
  'turn-right': still('franck_04000'),
};

/** The person doing these movements. `framesFor` may give a step other frames. */
export const selfieOf = (movements, framesFor = (movement) => [poses[movement]]) => ({
  baseline: [poses.straight],
  steps: movements.map((movement, index) => ({ movement, frames: framesFor(movement, index) })),
});

/** Long enough for a busy machine. */
export const patient = { timeoutMs: 100_000 };

export const templateFrom = async (provider) =>
  (await provider.enrol({ frames: [poses.enrolled], signal })).template;

/** A provider until the test ends, with each process that it starts. */
export async function startProvider(options) {
  const workers = [];
  const record = ({ process }) => workers.push(process);
  subscribe('child_process', record);
  onTestFinished(() => void unsubscribe('child_process', record));
  const provider = await createFaceProvider({ ...patient, ...options });
  onTestFinished(provider.close);
  return { provider, workers };
}
