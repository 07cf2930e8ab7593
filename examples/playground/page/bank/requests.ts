import type { Action, AuthLevel, Message } from 'stepup-engine';
import type { PageConfig } from '../../api-types.js';
import { levelNames } from '../ui/wording.js';

type Button = Pick<Action, 'label' | 'action' | 'authlevel' | 'method' | 'numberDigits'>;

const authenticators: Partial<Record<AuthLevel, string>> = { 3: 'DeviceLDA', 4: 'ServerBiometric' };

/** Builds a `generateRVN` body. Levels 3 and 4 must name their authenticator, and a method is named as one. */
export function buildRequestBody(
  { enterpriseId, userId }: PageConfig,
  msg: readonly Message[],
  buttons: readonly Button[],
  { namesAuthenticator = true } = {},
) {
  return {
    msg_id: 'playground',
    enterprise_id: enterpriseId,
    user_id: userId,
    expires_in: 300,
    notification_msg: { subject: 'Example Bank', message: 'A request is waiting' },
    msg,
    actions: buttons.map(({ label, action, authlevel, method, numberDigits }) => ({
      label,
      action,
      authlevel: String(authlevel),
      authenticator: namesAuthenticator ? (method ?? authenticators[authlevel]) : undefined,
      ...(numberDigits && { match_number: true }),
    })),
  };
}

export interface Preset {
  readonly name: string;
  readonly caption?: string;
  readonly note?: string;
  readonly authlevel: AuthLevel;
  readonly method?: string;
  readonly subject: string;
  readonly message: string;
  readonly namesAuthenticator: boolean;
}

const buildPreset = (authlevel: AuthLevel, subject: string, message: string): Preset => ({
  name: `Level ${authlevel}`,
  caption: levelNames[authlevel],
  authlevel,
  subject,
  message,
  namesAuthenticator: true,
});

/** Level 1 is the default, because it shows a real check and needs no enrolment. */
export const defaultPreset = buildPreset(1, 'New payee', 'Add Example Timber as a payee?');
const payment = buildPreset(3, 'Supplier payment', 'Send 840.00 EUR to Example Timber?');

export const levelPresets: readonly Preset[] = [
  buildPreset(0, 'Paperless statements', 'Get your statements online from now on?'),
  defaultPreset,
  buildPreset(2, 'Card limit', 'Raise your card limit to 2,000.00 EUR?'),
  payment,
  {
    ...buildPreset(4, 'Large transfer', 'Send 9,500.00 EUR to Example Cars?'),
    note: 'First set the phone up with a selfie, under Devices.',
  },
  {
    ...payment,
    name: 'Error 3628',
    caption: 'Invalid',
    note: 'This asks for level 3 and names no authenticator, so the verifier refuses it.',
    namesAuthenticator: false,
  },
];

/** `server/host.ts` and `page/services.ts` each define these methods. */
export const methodPresets: readonly Preset[] = [
  {
    method: 'pin',
    name: 'PIN',
    note: 'A code, with three attempts and a lock of its own.',
    subject: 'Card payment',
    message: 'Pay 64.90 EUR to Example Books?',
  },
  {
    method: 'strong',
    name: 'Password + finger',
    note: 'allOf: the verifier needs both proofs.',
    subject: 'New address',
    message: 'Send your post to 12 Example Road?',
  },
  {
    method: 'handy',
    name: 'Finger or PIN',
    note: 'anyOf: the PIN follows if the finger fails.',
    subject: 'Standing order',
    message: 'Pay Example Gym 35.00 EUR a month?',
  },
  {
    method: 'card',
    name: 'Card reader',
    note: 'A chart of the playground’s own.',
    subject: 'Transfer abroad',
    message: 'Send 3,200.00 EUR to Example Boats?',
  },
].map((preset) => ({ ...preset, authlevel: 2, namesAuthenticator: true }));

function buildPresetBody(
  config: PageConfig,
  { authlevel, method, subject, message, namesAuthenticator }: Preset,
) {
  const buttons: Button[] = [
    { label: 'Approve', action: 'YES', authlevel, ...(method && { method }) },
    { label: 'Reject', action: 'NO', authlevel: 0 },
  ];
  const msg = [{ lng: 'English', subject, message, label: { Approve: 'Approve', Reject: 'Reject' } }];
  return buildRequestBody(config, msg, buttons, { namesAuthenticator });
}

export const formatPresetBody = (config: PageConfig, chosen: Preset) =>
  JSON.stringify(buildPresetBody(config, chosen), null, 2);

/** Simulates push bombing, with two more requests than the verifier will push. They expire after a minute. */
export const buildFloodBodies = (config: PageConfig) =>
  Array.from({ length: 12 }, (_, index) => ({
    ...buildPresetBody(config, buildPreset(0, `Sign-in ${index + 1}`, 'Sign in on a new computer?')),
    expires_in: 60,
  }));

const quoteForShell = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

/** Builds a curl command for a POSIX shell. A secret from the environment appears only as its variable's name. */
export function buildCurlCommand({ enterpriseId, enterpriseSecret }: PageConfig, text: string): string {
  const user = enterpriseSecret
    ? quoteForShell(`${enterpriseId}:${enterpriseSecret}`)
    : '"$STEPUP_ENTERPRISE_ID:$STEPUP_ENTERPRISE_SECRET"';
  return [
    `curl ${location.origin}/generateRVN.htm`,
    `-u ${user}`,
    "-H 'content-type: application/json'",
    `--data-raw ${quoteForShell(text)}`,
  ].join(' \\\n  ');
}
