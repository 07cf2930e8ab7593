import { expect } from 'vitest';
import { eventually } from '../support/start.js';

export const waiting = (verifier, count) =>
  eventually(async () => expect((await verifier.metrics()).waiting).toBe(count));

export const reaches = (bank, id, fields) =>
  eventually(async () => expect(await bank.status(id)).toMatchObject(fields));

export const numbered = { actions: [{ label: 'Pay', action: 'PAY', authlevel: 0, match_number: true }] };
