// A verifier with methods, and a request that has one button for each. A button's action is its method's name.
import { vi } from 'vitest';
import { selfieOptions } from './authenticators.js';
import { requestWith } from './host.js';
import { receipts } from './receipts.js';
import { start } from './start.js';

export const pin = 'pin-7351';

/** `inbox` lists the one-time codes that were sent. Only the newest is right. */
export function createMethods() {
  const inbox = [];
  const methods = {
    pin: { verify: vi.fn(({ code }) => code === pin) },
    sms: {
      send: vi.fn(() => inbox.push(`sms-${inbox.length}`)),
      verify: vi.fn(({ code }) => code === inbox.at(-1)),
    },
    strong: { allOf: ['password', 'device'] },
    handy: { anyOf: ['device', 'password'] },
    face: { allOf: ['pin', 'selfie'] },
    nested: { allOf: ['pin', 'handy'] },
  };
  return { methods, inbox };
}

export const methodButtons = (names, changes = {}) =>
  names.map((name) => ({ label: name, action: name, authlevel: 2, authenticator: name, ...changes }));

export async function startMethods(database, { methods: changes, ...options } = {}) {
  const { methods: usual, inbox } = createMethods();
  const methods = { ...usual, ...changes };
  const rig = await start(database, { methods, receipts, selfie: selfieOptions, ...options });

  /** Enrol first: a credential cannot answer a request that is older than it. */
  async function ask(buttonChanges = {}, user_id = 'ann') {
    const actions = [...methodButtons(Object.keys(methods), buttonChanges), ...requestWith().actions];
    const reply = await rig.bank.generate(requestWith({ actions, user_id }));
    return { id: reply.notification_uuid, number: reply.match_number };
  }
  return { ...rig, methods, inbox, ask };
}

export const proveCode = (user, id, action, code, method = action) =>
  user.post(id, 'code-proof', { action, method, code });
export const sendCode = (user, id, method = 'sms') => user.post(id, 'code-send', { action: method, method });
