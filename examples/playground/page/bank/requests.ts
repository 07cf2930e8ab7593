import type { Action, AuthLevel, Message } from 'stepup-engine';
import type { PageConfig } from '../../shapes.js';
import { levelNames } from '../ui/wording.js';

type Button = Pick<Action, 'label' | 'action' | 'authlevel' | 'numberDigits'>;

const authenticators: Partial<Record<AuthLevel, string>> = { 3: 'DeviceLDA', 4: 'ServerBiometric' };

/** A `generateRVN` body. Levels 3 and 4 must name their authenticator. */
export function requestBody(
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
    actions: buttons.map(({ label, action, authlevel, numberDigits }) => ({
      label,
      action,
      authlevel: String(authlevel),
      authenticator: namesAuthenticator ? authenticators[authlevel] : undefined,
      ...(numberDigits && { match_number: true }),
    })),
  };
}

export interface Preset {
  readonly name: string;
  readonly caption: string;
  readonly authlevel: AuthLevel;
  readonly subject: string;
  readonly message: string;
  readonly namesAuthenticator: boolean;
}

const preset = (authlevel: AuthLevel, subject: string, message: string): Preset => ({
  name: `Level ${authlevel}`,
  caption: levelNames[authlevel],
  authlevel,
  subject,
  message,
  namesAuthenticator: true,
});

/** The first that a newcomer sees: it shows a real check and needs no enrolment. */
export const firstPreset = preset(1, 'New payee', 'Add Example Timber as a payee?');
const payment = preset(3, 'Supplier payment', 'Send 840.00 EUR to Example Timber?');

export const presets: readonly Preset[] = [
  preset(0, 'Paperless statements', 'Get your statements online from now on?'),
  firstPreset,
  preset(2, 'Card limit', 'Raise your card limit to 2,000.00 EUR?'),
  payment,
  preset(4, 'Large transfer', 'Send 9,500.00 EUR to Example Cars?'),
  { ...payment, name: 'Error 3628', caption: 'Invalid', namesAuthenticator: false },
];

function presetBody(config: PageConfig, { authlevel, subject, message, namesAuthenticator }: Preset) {
  const buttons: Button[] = [
    { label: 'Approve', action: 'YES', authlevel },
    { label: 'Reject', action: 'NO', authlevel: 0 },
  ];
  const msg = [{ lng: 'English', subject, message, label: { Approve: 'Approve', Reject: 'Reject' } }];
  return requestBody(config, msg, buttons, { namesAuthenticator });
}

export const presetText = (config: PageConfig, chosen: Preset) =>
  JSON.stringify(presetBody(config, chosen), null, 2);

/** Two more than the verifier pushes, as from somebody who hopes for a weary tap. They expire soon. */
export const floodBodies = (config: PageConfig) =>
  Array.from({ length: 12 }, (_, index) => ({
    ...presetBody(config, preset(0, `Sign-in ${index + 1}`, 'Sign in on a new computer?')),
    expires_in: 60,
  }));

const quoted = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

/** The same request for a POSIX shell. A secret that the operator supplied is named, and never shown. */
export function curlCommand({ enterpriseId, enterpriseSecret }: PageConfig, text: string): string {
  const user = enterpriseSecret
    ? quoted(`${enterpriseId}:${enterpriseSecret}`)
    : '"$STEPUP_ENTERPRISE_ID:$STEPUP_ENTERPRISE_SECRET"';
  return [
    `curl ${location.origin}/generateRVN.htm`,
    `-u ${user}`,
    "-H 'content-type: application/json'",
    `--data-raw ${quoted(text)}`,
  ].join(' \\\n  ');
}
