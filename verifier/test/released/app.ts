import { evidenceOf, framesFor, publicKeyOf, registrationFor } from './authenticators.js';
import { approval, callersOn, origin, password } from './host.js';

/**
 * An app that enrols each kind of credential and answers at all five levels, with the engine and client that it
 * is given. Resolves all that the app saw, and each text that it signed.
 */
export async function runApp({ createStepUp, createVerifierClient }, fetch, changes = {}) {
  const { bank, create } = callersOn(fetch);
  const client = createVerifierClient({ url: origin, headers: { 'x-user': 'ann' }, fetch });
  const [seen, statements] = [{}, []];
  let person = {};

  const stepUp = createStepUp({
    server: client.server,
    password: client.password,
    custom: { authorize: async () => ({ ok: true, proof: { pin: person.pin } }) },
    device: {
      async authenticate(call) {
        const { kind } = person;
        const challenge = await client.getDeviceChallenge({ ...call, kind });
        if (!challenge.ok) return challenge;
        const { nonce, statement } = challenge;
        statements.push(statement);
        return client.proveDevice({ ...call, kind, nonce, ...evidenceOf(kind, statement) });
      },
    },
    selfie: {
      async capture(call) {
        const challenge = await client.getSelfieChallenge(call);
        if (!challenge.ok) return challenge;
        const movements = challenge.movements.map((movement) => (person.isStill ? 'straight' : movement));
        return { ok: true, selfie: { nonce: challenge.nonce, ...framesFor(movements) } };
      },
      validate: ({ selfie, ...call }) => client.proveSelfie({ ...call, ...selfie }),
    },
  });
  stepUp.on('getPassword', () => stepUp.setPassword(person.types.shift()));
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));

  async function tap(name, level, acts = {}, meanwhile = undefined) {
    person = acts;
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
  const { nonce, options } = await client.startWebAuthnEnrolment({ approval });
  const registration = registrationFor(options.challenge);
  seen.enrolled.push(await client.finishWebAuthnEnrolment({ nonce, registration }));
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
