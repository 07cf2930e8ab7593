import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createVerifier, type VerifierOptions } from 'stepup-verifier';
import { toNodeHandler } from 'stepup-verifier/node';
import { framesOf, people } from '../../test/support/face-media.js';

const enrolmentFrames = framesOf(people.ownerAtEnrolment['look-straight'], { count: 3 });

/** Starts a verifier on loopback whose only user has enrolled the face of `people.owner`. */
export async function serveLevel4(options: Pick<VerifierOptions, 'selfie' | 'limits'>) {
  const verifier = await createVerifier({
    database: ':memory:',
    authenticateUser: () => 'ann',
    authenticateEnterprise: () => 'bank',
    findUser: () => 'ann',
    approveEnrolment: () => true,
    log: () => {},
    ...options,
  });
  const server = createServer(toNodeHandler(verifier)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = createVerifierClient({ url });
  await client.enrolFace({ frames: enrolmentFrames });

  /** Sends a request with one level-4 button, and gives what an adapter receives when it is tapped. */
  async function newTap() {
    const response = await fetch(`${url}/generateRVN.htm`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        msg_id: randomUUID(),
        enterprise_id: 'bank',
        user_id: 'ann',
        expires_in: 3600,
        notification_msg: { subject: 'Example Bank', message: 'A request is waiting' },
        msg: [
          { lng: 'English', subject: 'Payee', message: 'Trust Example Timber?', label: { Trust: 'Trust' } },
        ],
        actions: [{ label: 'Trust', action: 'TRUST', authlevel: '4', authenticator: 'ServerBiometric' }],
      }),
    });
    const { notification_uuid } = await response.json();
    const { notifications } = await createStepUp({ server: client.server }).getNotifications();
    const notification = notifications.find(({ id }) => id === notification_uuid);
    const action = notification?.actions[0];
    if (!notification || !action) throw new Error('The verifier did not take the request.');
    return { notification, action, signal: new AbortController().signal };
  }

  async function close(): Promise<void> {
    server.close();
    server.closeAllConnections();
    await verifier.close();
  }
  return { url, client, newTap, close };
}
