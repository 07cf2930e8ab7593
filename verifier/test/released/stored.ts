import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished } from 'vitest';
import { callersOn, fetchOf, hostOptions } from './host.js';

export async function openReleased({ location, facts }, changes = {}) {
  const verifier = await createVerifier({ ...hostOptions(), database: location, ...changes });
  onTestFinished(verifier.close);
  const callers = callersOn(fetchOf(verifier));
  const step = (id, name, body, who = 'ann') =>
    callers.user(who)(`/device/notifications/${id}/${name}`, body);
  return {
    ...callers,
    ...facts,
    verifier,
    step,
    /** Resolves the bank's record after the answer. */
    async answer(id, action, verdict) {
      expect(verdict).toMatchObject({ ok: true });
      await step(id, 'answer', { action, proof: verdict.proof, idempotencyKey: 'new' });
      return callers.status(id);
    },
    /** In the release's own words: every request has the same text. */
    statementFor(id, nonce) {
      const parts = JSON.parse(facts.statement);
      return facts.statement.replace(parts[1], id).replace(parts.at(-1), nonce);
    },
  };
}

/** Every request, list and credential reads as it did on the release. */
export async function expectAllThere({ records, device, status, user }) {
  for (const [id, record] of Object.entries(records)) expect(await status(id)).toMatchObject(record);
  for (const [path, { serverTime: _, ...reply }] of Object.entries(device))
    expect(await user('ann')(`/device/${path}`), path).toMatchObject(reply);
}
