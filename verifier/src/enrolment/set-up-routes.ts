import * as z from 'zod';
import { credentialSchema } from '../credentials/routes.js';
import { listCredentials } from '../credentials/table.js';
import type { CredentialKind } from '../credentials/types.js';
import { boundedList } from '../http/fields.js';
import { type Call, type Route, reply, route } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';
import { type EnrolmentHooks, type Enrolments, enrolmentFields } from './enrolments.js';
import { assertRoomForKeys } from './key-limit.js';
import type { SetUpRequest } from './set-ups.js';

/** The options that decide what a device needs. */
interface SetUpSettings extends EnrolmentHooks {
  readonly requireSignature: boolean;
  readonly webauthn?: object | undefined;
  readonly selfie?: object | undefined;
  readonly livenessSessions?: object | undefined;
}

const { kind } = credentialSchema.shape;

function listOfferedKinds(settings: SetUpSettings): CredentialKind[] {
  if (!settings.approveSetUp && !settings.approveEnrolment) return [];
  const offers = {
    // `allowSoftwareKeys` alone does not offer it, or a set-up would add a level-3 key that shows no prompt.
    'software-key': settings.requireSignature,
    'device-key': true,
    webauthn: settings.webauthn,
    face: settings.selfie ?? settings.livenessSessions,
  };
  return kind.options.filter((one) => offers[one]);
}

const setUpBody = z.object({
  approval: enrolmentFields.approval.describe("Handed to the host's approveSetUp hook."),
  secret: z.string().min(16).max(200).describe('Random. The device sends the same one when it tries again.'),
  kinds: boundedList(kind, 3).refine(
    (kinds) => new Set(kinds.map((one) => (one === 'webauthn' ? 'device-key' : one))).size === kinds.length,
    'expected each kind once, and only one of webauthn and device-key',
  ),
});

async function start(enrolments: Enrolments, settings: SetUpSettings, call: Call, request: SetUpRequest) {
  const { approveSetUp } = settings;
  const offered = listOfferedKinds(settings);
  const unoffered = request.kinds.find((one) => !offered.includes(one));
  if (!approveSetUp || unoffered) {
    const lack = approveSetUp ? `does not offer ${unoffered} in a set-up` : 'has no approveSetUp hook';
    throw new Refusal('unsupported', `This server ${lack}.`, { detail: 'set-up-not-offered' });
  }
  await assertRoomForKeys(call.store, call.caller, request.kinds.filter((one) => one !== 'face').length);
  return enrolments.startSetUp(approveSetUp, call, request);
}

export const createSetUpRoutes = (enrolments: Enrolments, settings: SetUpSettings): Route[] => [
  route('device', 'GET', '/device/set-up', {
    operationId: 'getSetUpOffer',
    summary: 'Learn what a device can enrol',
    reply: reply('What this server offers, and what the user has that no device can tell by itself.', {
      kinds: z.array(kind),
      takesOneApproval: z.boolean().describe('Without it, the host approves each enrolment apart.'),
      passkeyIds: z.array(z.string()).describe("The WebAuthn ids of the user's passkeys, in base64url."),
      hasFace: z.boolean(),
    }),
    async handle({ store, caller }) {
      const enrolled = await listCredentials(store, caller.key);
      return {
        kinds: listOfferedKinds(settings),
        takesOneApproval: settings.approveSetUp !== undefined,
        passkeyIds: enrolled.flatMap((one) => (one.kind === 'webauthn' && one.externalId) || []),
        hasFace: enrolled.some((one) => one.kind === 'face'),
      };
    },
  }),
  enrolments.route('/device/set-up', {
    operationId: 'startSetUp',
    summary: "Get the host's approval to enrol several kinds on one device",
    input: setUpBody,
    reply: reply('Good once for each kind.', {
      token: z.string().describe('Send it as the `approval` of each enrolment.'),
      expiresInMs: z.int(),
    }),
    handle: (call, body) => start(enrolments, settings, call, body),
  }),
];
