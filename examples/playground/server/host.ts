import { join } from 'node:path';
import { verify } from '@node-rs/argon2';
import { timingSafeEqual } from 'hono/utils/buffer';
import { type BiometricProvider, basicAuth, createVerifier, type Verifier } from 'stepup-verifier';
import type { CardChallenges } from './card-challenges.js';
import type { EnrolmentCodes } from './enrolment-codes.js';
import type { Presence } from './presence.js';
import type { RequestMetadataStore } from './request-metadata.js';
import { demoUser, type Secrets } from './secrets.js';
import type { Enterprise, Settings } from './settings.js';

/** The parts of the host application that the verifier's hooks use. */
export interface Host {
  readonly origin: string;
  readonly settings: Settings;
  readonly secrets: Secrets;
  readonly receiptKey: string;
  readonly enterprise: Enterprise;
  readonly enrolmentCodes: EnrolmentCodes;
  readonly cardChallenges: CardChallenges;
  readonly presence: Presence;
  readonly requestMetadata: RequestMetadataStore;
  readonly faceProvider: BiometricProvider;
}

export const hasSession = (request: Request, { sessionToken }: Secrets) =>
  timingSafeEqual(request.headers.get('authorization') ?? '', `Bearer ${sessionToken}`);

/** Creates the verifier with all its hooks and options. Start here when you copy the playground. */
export function startVerifier({
  origin,
  settings,
  secrets,
  receiptKey,
  enterprise,
  enrolmentCodes,
  cardChallenges,
  presence,
  requestMetadata,
  faceProvider,
}: Host): Promise<Verifier> {
  const { dataFolder, callbackOrigins, requireSignature } = settings;
  return createVerifier({
    database: join(dataFolder, 'verifier.sqlite'),

    authenticateEnterprise: basicAuth({ [enterprise.id]: enterprise.secret }),
    authenticateUser: async (request) => ((await hasSession(request, secrets)) ? demoUser.id : undefined),
    findUser: ({ userId }) => (userId === demoUser.id ? userId : undefined),
    verifyPassword: ({ password }) => verify(secrets.passwordHash, password),
    approveSetUp: ({ approval }) => enrolmentCodes.redeem(approval),
    // The page also enrols its signer alone, outside a set-up.
    approveEnrolment: ({ approval }) => enrolmentCodes.redeem(approval),
    sendPush: () => (presence.isPhoneOnline() ? 'NOTIFIED' : 'FAILED_TO_NOTIFY'),
    log(entry) {
      const { level, event, notificationId, reason } = entry;
      if (level !== 'info') console.error(JSON.stringify({ time: new Date().toISOString(), ...entry }));
      if (event === 'push-withheld')
        requestMetadata.update(String(notificationId), {
          pushWithheld: reason === 'muted' ? 'muted' : 'flood',
        });
    },

    methods: {
      // A real host keeps a hash of each user's PIN, as of a password.
      pin: { verify: ({ code }) => timingSafeEqual(code, demoUser.pin) },
      strong: { allOf: ['password', 'device'] },
      handy: { anyOf: ['device', 'pin'] },
      card: { verify: ({ notificationId, code }) => cardChallenges.redeem(notificationId, code) },
    },
    webauthn: { rpId: 'localhost', rpName: 'Step-up playground', origins: [origin] },
    selfie: { provider: faceProvider, templateKeys: [secrets.templateKey] },
    callbacks:
      callbackOrigins.length > 0 ? { origins: callbackOrigins, secret: secrets.callbackSecret } : undefined,
    receipts: { signingKeys: [receiptKey] },
    requireSignature,
    // Pushes are muted only briefly after a report, so that a demonstration can continue.
    floods: { muteMs: 60_000 },
    // Software keys are for computers with no platform authenticator. Leave this out in production, because anyone
    // who has the browser can use such a key.
    allowSoftwareKeys: true,
  });
}
