import { deepStrictEqual } from 'node:assert';
import type { Methods } from 'stepup-engine/methods';
import { checkMethod } from 'stepup-engine/testing';

export async function checkCard(methods: Methods) {
  const { coverage } = await checkMethod('card', {
    methods,
    answers: { response: ['12345678', 'too short'] },
    results: {
      check: [
        { ok: true, proof: 'signed' },
        { ok: false, reason: 'not-verified' },
      ],
    },
  });
  deepStrictEqual(coverage.card?.transitions.missing, []);
}
