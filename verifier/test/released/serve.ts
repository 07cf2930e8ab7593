import { onTestFinished } from 'vitest';
import { callersOn, fetchOf, hostOptions } from './host.js';
import { loadRelease } from './load-release.js';

/** Runs a release's verifier until the test ends, in memory unless `changes` name a database. */
export async function serve(release, changes = {}) {
  const { createVerifier } = await loadRelease(release);
  const verifier = await createVerifier({ ...hostOptions(), database: ':memory:', ...changes });
  onTestFinished(verifier.close);
  const fetch = fetchOf(verifier);
  return { verifier, fetch, ...callersOn(fetch) };
}

/** Options for a selfie that takes little time on a fast machine, and has enough on a slow one. */
export const shortSelfie = { selfie: { ...hostOptions().selfie, movements: 2, stepTimeoutMs: 60_000 } };
