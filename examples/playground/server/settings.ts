import { resolve } from 'node:path';
import { StartError } from './start-error.js';

export interface Enterprise {
  readonly id: string;
  readonly secret: string;
}

export interface Settings {
  readonly port: number;
  readonly dataFolder: string;
  /** The enterprise is undefined if the environment names none. */
  readonly enterprise: Enterprise | undefined;
  readonly callbackOrigins: readonly string[];
  readonly requireSignature: boolean;
}

/** Reads the environment. An empty variable is the same as an unset one. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  return {
    port: readPort(env.PORT?.trim() || '7838'),
    dataFolder: resolve(env.STEPUP_DATA || '.stepup-data'),
    enterprise: readEnterprise(env.STEPUP_ENTERPRISE_ID, env.STEPUP_ENTERPRISE_SECRET),
    callbackOrigins: (env.STEPUP_CALLBACK_ORIGINS ?? '')
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(readOrigin),
    requireSignature: readRequireSignature(env.STEPUP_REQUIRE_SIGNATURE?.trim() || '0'),
  };
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new StartError(`PORT is ${JSON.stringify(text)}; expected a number from 0 to 65535.`);
}

function readRequireSignature(text: string): boolean {
  if (/^(1|true|0|false)$/i.test(text)) return /^(1|true)$/i.test(text);
  throw new StartError(`STEPUP_REQUIRE_SIGNATURE is ${JSON.stringify(text)}; expected 1 or 0.`);
}

function readEnterprise(id: string | undefined, secret: string | undefined): Enterprise | undefined {
  if (id?.includes(':'))
    throw new StartError('STEPUP_ENTERPRISE_ID holds a colon, which Basic auth cannot carry.');
  if (id && secret) return { id, secret };
  if (!id && !secret) return undefined;
  const [given, missing] = id ? ['ID', 'SECRET'] : ['SECRET', 'ID'];
  throw new StartError(
    `STEPUP_ENTERPRISE_${given} is set and STEPUP_ENTERPRISE_${missing} is not. Set both, or neither.`,
  );
}

function readOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new StartError(
    `STEPUP_CALLBACK_ORIGINS holds ${JSON.stringify(text)}; expected origins with no path, such as http://localhost:9000.`,
  );
}
