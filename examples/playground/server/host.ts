import { join } from 'node:path';
import { verify } from '@node-rs/argon2';
import { timingSafeEqual } from 'hono/utils/buffer';
import { type BiometricProvider, basicAuth, createVerifier, type Verifier } from 'stepup-verifier';
import type { EnrolmentCodes } from './enrolment-codes.js';
import type { Notebook } from './notebook.js';
import type { Presence } from './presence.js';
import { demoUser, type Secrets } from './secrets.js';
import type { Enterprise, Settings } from './settings.js';

/** What the host application has, and lends to the verifier through its hooks. */
export interface Host {
  readonly origin: string;
  readonly settings: Settings;
  readonly secrets: Secrets;
  readonly receiptKey: string;
  readonly enterprise: Enterprise;
  readonly codes: EnrolmentCodes;
  readonly presence: Presence;
  readonly notebook: Notebook;
  readonly faces: BiometricProvider;
}

export const hasSession = (request: Request, { sessionToken }: Secrets) =>
  timingSafeEqual(request.headers.get('authorization') ?? '', `Bearer ${sessionToken}`);

/** All that a host tells the verifier. Start here when you copy the playground. */
export function startVerifier({
  origin,
  settings,
  secrets,
  receiptKey,
  enterprise,
  codes,
  presence,
  notebook,
  faces,
}: Host): Promise<Verifier> {
  const { dataFolder, callbackOrigins, requireSignature } = settings;
  return createVerifier({
    database: join(dataFolder, 'verifier.sqlite'),

    authenticateEnterprise: basicAuth({ [enterprise.id]: enterprise.secret }),
    authenticateUser: async (request) => ((await hasSession(request, secrets)) ? demoUser.id : undefined),
    findUser: ({ userId }) => (userId === demoUser.id ? userId : undefined),
    verifyPassword: ({ password }) => verify(secrets.passwordHash, password),
    approveEnrolment: ({ approval }) => codes.redeem(approval),
    sendPush: () => (presence.isPhoneOn() ? 'NOTIFIED' : 'FAILED_TO_NOTIFY'),
    log(entry) {
      const { level, event, notificationId, reason } = entry;
      if (level !== 'info') console.error(JSON.stringify({ time: new Date().toISOString(), ...entry }));
      if (event === 'push-withheld')
        notebook.write(String(notificationId), { heldBack: reason === 'muted' ? 'muted' : 'flood' });
    },

    webauthn: { rpId: 'localhost', rpName: 'Step-up playground', origins: [origin] },
    selfie: { provider: faces, templateKeys: [secrets.templateKey] },
    callbacks:
      callbackOrigins.length > 0 ? { origins: callbackOrigins, secret: secrets.callbackSecret } : undefined,
    receipts: { signingKeys: [receiptKey] },
    requireSignature,
    // Short, so that a demonstration can go on.
    floods: { muteMs: 60_000 },
    // For computers with no platform authenticator. Leave it out in production: nothing guards such a key.
    allowSoftwareKeys: true,
  });
}
