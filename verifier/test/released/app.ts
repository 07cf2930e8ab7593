import { enrolPasskey, publicKeyOf } from './authenticators.js';
import { approval, callersOn, password } from './host.js';
import { createPhone } from './phone.js';

/**
 * An app that enrols each kind of credential and answers at all five levels, with the engine and client that it
 * is given. Resolves all that the app saw, and each text that it signed.
 */
export async function runApp(release, fetch, changes = {}) {
  const { bank, create } = callersOn(fetch);
  const phone = createPhone(release, fetch);
  const { client, stepUp, statements } = phone;
  const seen = {};

  async function tap(name, level, acts = {}, meanwhile = undefined) {
    phone.person = acts;
    const id = await create({ ...changes, msg_id: name });
    await stepUp.getNotifications({ recordCount: 1 });
    await meanwhile?.(id);
    const outcome = await stepUp.updateNotification(id, `L${level}`);
    seen[name] = { outcome, record: await bank(`/getRVNStatus.htm/${id}`) };
  }

  await tap('not-enrolled', 3, { kind: 'device-key' });
  const enrolKey = (kind, code = approval) =>
    client.enrolKey({ kind, publicKey: publicKeyOf(kind), approval: code, name: `Ann's ${kind}` });
  seen.notApproved = await enrolKey('device-key', 'wrong');
  seen.enrolled = [await enrolKey('device-key'), await enrolKey('software-key')];
  seen.enrolled.push(await enrolPasskey(client));
  seen.enrolled.push(await client.enrolFace({ frames: [Buffer.from('straight')], approval }));

  await tap('none', 0);
  await tap('password', 1, { types: ['wrong', password] });
  await tap('custom', 2, { pin: '1234' });
  await tap('wrong-pin', 2, { pin: '0000' });
  for (const kind of ['device-key', 'software-key', 'webauthn', 'unverified']) await tap(kind, 3, { kind });
  await tap('still', 4, { isStill: true });
  await tap('selfie', 4);
  await tap('withdrawn', 0, {}, (id) => bank('/cancelRVN.htm', { notification_uuid: id }));

  seen.pending = await stepUp.getNotifications();
  seen.history = await client.getHistory();
  seen.found = await client.getHistory({ query: { keyword: 'orla', action: 'L3', recordCount: 2 } });
  seen.credentials = await client.listCredentials();

  return {
    seen,
    statements,
    /** Runs into the password lock, and gives up two credentials. */
    async leave() {
      await tap('locked', 1, { types: ['a', 'b', 'c'] });
      await tap('still-locked', 1, { types: [password] });
      seen.revoked = [await client.revokeCredential(seen.credentials[0]), await client.deleteFace()];
      stepUp.dispose();
    },
  };
}
