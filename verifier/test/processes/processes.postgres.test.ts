// What takes real processes, and too long for `npm test`. Both databases run it.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createManualClock } from 'stepup-engine/testing';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { newPostgres, newSqlite } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { spawn } from '../support/spawn.js';
import { eventually, receiver, times } from '../support/start.js';

/** Without the check against openapi.json, which would take longer than the server does. */
const plainClientsOf = ({ url, ann, bank }) => ({
  app: createVerifierClient({ url, headers: ann.headers }),
  enterprise: createEnterpriseClient({ url, headers: bank.headers }),
});

describe.each([
  ['SQLite', newSqlite],
  ['PostgreSQL', newPostgres],
])('on %s', (_, newDatabase) => {
  test('an app that watches one process and a bank that waits on another hear of each other', async () => {
    const database = await newDatabase();
    const [{ app }, { enterprise }] = (await times(2, () => spawn(database))).map(plainClientsOf);
    // Its clock stands still, so it cannot poll.
    const stepUp = createStepUp({ server: app.server, clock: createManualClock() });
    onTestFinished(stepUp.dispose);
    stepUp.watch();
    await eventually(() => expect(stepUp.getSnapshot().watch).toBe('live'));
    const { notification_uuid: id } = await enterprise.request(requestWith());
    const ended = enterprise.waitFor(id);
    await eventually(() => expect(stepUp.getSnapshot().notifications).toMatchObject([{ id }]));
    await stepUp.updateNotification(id, 'STOP');
    expect(await ended).toMatchObject({ status: 'UPDATED', action_response: 'STOP' });
  });

  test('a push that was in flight at kill -9 is sent by the next process', async () => {
    const database = await newDatabase();
    const { url: pushUrl, received } = await receiver((response, count) => count > 1 && response.end());
    const first = await spawn(database, { pushUrl });
    const id = await first.bank.create();
    await eventually(() => expect(received).toHaveLength(1));
    await first.kill();
    const { bank } = await spawn(database, { pushUrl });
    await eventually(async () =>
      expect(await bank.status(id)).toMatchObject({ delivery_status: 'NOTIFIED' }),
    );
    expect(received.map(({ record }) => record.notificationId)).toEqual([id, id]);
  });

  test('100 requests whose controls hold 85,000 empty objects are listed under a 256 MB heap', async () => {
    const instance = await spawn(await newDatabase());
    const { enterprise } = plainClientsOf(instance);
    const controls = Array(85_000).fill({});
    for (let made = 0; made < 100; made++) await enterprise.request(requestWith({ controls }));
    const ids = new Set();
    for (let after = ''; after !== undefined; ) {
      const page = await (
        await fetch(`${instance.url}/device/notifications?after=${after}`, { headers: instance.ann.headers })
      ).json();
      for (const item of page.notifications)
        if (item.controls.length === controls.length) ids.add(item.notification_uuid);
      after = page.next;
    }
    expect(ids.size).toBe(100);
  });
});

test('a person with 10,000 pending requests who refreshes until that is limited can still answer', async () => {
  const { app, enterprise } = plainClientsOf(
    await spawn(await newSqlite(), { limits: { userRequestsPerMinute: 150 } }),
  );
  for (let made = 0; made < 10_000; made += 50) await times(50, () => enterprise.request(requestWith()));
  const stepUp = createStepUp({ server: app.server });
  const { notifications } = await stepUp.getNotifications();
  expect(notifications).toHaveLength(10_000);
  await eventually(() => expect(stepUp.getNotifications()).rejects.toMatchObject({ detail: 'rate-limited' }));
  expect(await stepUp.updateNotification(notifications[0].id, 'STOP')).toMatchObject({ status: 'submitted' });
});
