import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { bundled } from '../support/bundle.js';

const main = new URL('../../examples/playground/server/main.ts', import.meta.url);

export const enterprise = { id: 'test-bank', secret: 'sécret:from-the-environment' };

export function temporaryFolder(atEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-playground-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Runs `npm start` for one test, or the same program bundled, which starts sooner. Rejects with what it printed when
 * it ends before it is ready.
 */
export async function startPlayground(variables = {}, { isBundled = false, atEnd = onTestFinished } = {}) {
  const env = {
    ...process.env,
    PORT: '0',
    STEPUP_DATA: temporaryFolder(atEnd),
    STEPUP_ENTERPRISE_ID: enterprise.id,
    STEPUP_ENTERPRISE_SECRET: enterprise.secret,
    STEPUP_CALLBACK_ORIGINS: '',
    STEPUP_REQUIRE_SIGNATURE: '',
    ...variables,
  };
  const child = isBundled
    ? spawn(process.execPath, [bundled(main)], { env })
    : spawn('npm', ['start', '--silent'], { env });
  const ended = once(child, 'close');
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await ended)[0];
  };
  atEnd(() => stop());

  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => {
        output += chunk;
        if (output.includes('Ctrl+C')) resolve();
      });
    ended.then(([code]) => reject(new Error(`Exit ${code}: ${output}`)));
  });
  const [url, port] = /http:\/\/localhost:(\d+)/.exec(output);

  /** An enterprise's call: a POST where there is a body. */
  async function call(path, body, { origin = url, id = enterprise.id, secret = enterprise.secret } = {}) {
    const authorization = `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}`;
    const response = await fetch(`${origin}/${path}`, {
      headers: { authorization, 'content-type': 'application/json' },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
    return response.json();
  }

  /** A call with the phone's session, and no key. */
  async function asPhone(path, body) {
    const { sessionToken } = await (await fetch(`${url}/config.json`)).json();
    const response = await fetch(`${url}/${path}`, {
      headers: { authorization: `Bearer ${sessionToken}`, 'content-type': 'application/json' },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
    return response.json();
  }

  return {
    asPhone,
    url,
    port,
    call,
    stop,
    output: () => output,
    send: async (fields) => (await call('generateRVN.htm', request(fields))).notification_uuid,
    fetchStatus: (id) => call(`getRVNStatus.htm/${id}`),
  };
}

/** A `generateRVN` body for the playground's user. */
export const request = ({ message = 'Pay 12.00 EUR?', subject = 'Payment', label = {}, ...fields } = {}) => ({
  msg_id: 'test',
  enterprise_id: enterprise.id,
  user_id: 'demo',
  expires_in: 600,
  notification_msg: { subject: 'Test', message: 'A request is waiting' },
  msg: [{ lng: 'English', subject, message, label }],
  actions: [{ label: 'Approve', action: 'YES', authlevel: '0' }],
  ...fields,
});
