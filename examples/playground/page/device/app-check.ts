import type { CustomAdapter } from 'stepup-engine';
import type { Prompts } from './prompts.js';

/** Each app defines its own level 2. This one only asks for a confirmation, which proves nothing to a server. */
export const createAppCheck = (prompts: Prompts): CustomAdapter => ({
  authorize: async ({ signal }) =>
    (await prompts.ask('app-check', signal)) ? { ok: true } : { ok: false, reason: 'user-cancelled' },
});
