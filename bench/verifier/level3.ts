import { generateKeyPairSync, sign } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { statementOf } from 'stepup-verifier';
import { report } from '../support/report.js';
import { compareRates, reportAtLeast } from './compare.js';
import { countStatementsDuring, postgres, query } from './postgres.js';
import {
  callAsEnterprise,
  callAsUser,
  createRequest,
  payAction,
  runConcurrently,
  type Send,
  spawnVerifier,
  withInProcessVerifier,
} from './server.js';

const [rounds, clients, approvalsEach] = [7, 16, 25];
const baseline = '7a8652c';
const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const kind = 'device-key';

async function enrol(send: Send, user: string): Promise<void> {
  const key = publicKey.export({ format: 'der', type: 'spki' }).toString('base64');
  await callAsUser(send, user, '/keys', { kind, publicKey: key });
  // A key can answer only requests that were created after it.
  await sleep(2);
}

/** Makes every call of one approval: create with an idempotency key, list, challenge, proof, answer and status. */
async function approve(send: Send, user: string): Promise<void> {
  const id = await createRequest(send, user, { 'idempotency-key': crypto.randomUUID() });
  const postStep = (name: string, body: object) =>
    callAsUser(send, user, `/notifications/${id}/${name}`, {
      action: payAction,
      requestId: crypto.randomUUID(),
      ...body,
    });
  const [{ body: messages, actions }] = (await callAsUser(send, user, '/notifications')).notifications;
  const { nonce } = await postStep('device-challenge', { kind });
  const buttons = actions.map((button: { authlevel: string }) => ({
    ...button,
    authlevel: Number(button.authlevel),
  }));
  const statement = statementOf(
    { id, messages, actions: buttons },
    { action: payAction, authlevel: 3 },
    nonce,
  );
  const signature = sign('sha256', Buffer.from(statement), privateKey).toString('base64');
  const { proof } = await postStep('device-proof', { kind, nonce, signature });
  await postStep('answer', { proof, idempotencyKey: id });
  if (!(await callAsEnterprise(send, `/getRVNStatus.htm/${id}`)).is_ds_verified)
    throw new Error('Not signed.');
}

async function countStatements(): Promise<number> {
  const counts: number[] = [];
  await withInProcessVerifier(await postgres.create('counted'), async (send) => {
    await enrol(send, 'user');
    while (counts.length < 9) counts.push(await countStatementsDuring(() => approve(send, 'user')));
  });
  // The minimum excludes the statements of background housekeeping.
  return Math.min(...counts);
}

async function startSide(name: string, release: string) {
  const location = await postgres.create(`level3_${release}`);
  const server = await spawnVerifier(location, release);
  await runConcurrently(clients, (index) => enrol(server.send, `user-${index}`));
  async function runClient(index: number): Promise<void> {
    for (let done = 0; done < approvalsEach; done++) await approve(server.send, `user-${index}`);
  }
  return { name, location, server, run: () => runConcurrently(clients, runClient) };
}

/** Measures a whole level-3 approval on PostgreSQL: its rate against a release's, its statements and stored bytes. */
export async function reportLevel3(): Promise<void> {
  const sides = [await startSide('This tree', 'today'), await startSide(baseline, baseline)] as const;
  console.log('Level-3 approvals');
  const [rate = 0, baselineRate = 0] = await compareRates(sides, rounds, clients * approvalsEach);
  await Promise.all(sides.map(({ server }) => server.stop()));
  reportAtLeast(`Level-3 approvals a second against ${baseline}`, rate / baselineRate, 1.5);
  report('Statements in one, with begin and commit', await countStatements(), 'statements', 12);

  const [{ location }] = sides;
  await query(location, 'vacuum full stepup_notifications');
  const [{ stored, key }] = await query(
    location,
    `select pg_total_relation_size('stepup_notifications') / count(*) as stored,
      (select max(pg_column_size(c)) from stepup_credentials c) as key from stepup_notifications`,
  );
  console.log(`Bytes stored for one, with indexes: ${stored}; for a key's row: ${key}`);
}
