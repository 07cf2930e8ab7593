import { expect, test, vi } from 'vitest';
import { enrolDevice, newKey } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { start, times } from '../support/start.js';

const kind = 'device-key';

test("enrolment needs the host's approval, and guessing at it locks", async () => {
  const database = await newDatabase();
  const enrolment = { kind, publicKey: newKey().publicKey };
  const withoutHook = await start(database, { approveEnrolment: undefined });
  expect(await withoutHook.ann.enrolKey({ ...enrolment, approval })).toMatchObject({
    reason: 'unsupported',
  });

  const { ann } = await start(database);
  expect(await ann.enrolKey(enrolment)).toMatchObject({
    reason: 'refused',
    detail: 'not-approved',
    attemptsLeft: 4,
  });
  await times(4, (index) => ann.enrolKey({ ...enrolment, approval: `code-${index}` }));
  expect(await ann.enrolKey({ ...enrolment, approval })).toMatchObject({ reason: 'locked-out' });
  expect(await ann.listCredentials()).toEqual([]);
});

test('a weak or broken key is refused, a repeated one is kept once, and 20 is the most', async () => {
  const { ann } = await start(await newDatabase());
  const enrol = (publicKey) => ann.enrolKey({ kind, publicKey, approval, name: 'Phone\0' });
  const weak = [
    newKey('rsa', { modulusLength: 1024 }),
    newKey('ec', { namedCurve: 'secp224r1' }),
    { publicKey: 'nonsense' },
  ];
  for (const { publicKey } of weak) expect(await enrol(publicKey)).toMatchObject({ detail: 'invalid-key' });
  const { publicKey } = newKey();
  const first = await enrol(publicKey);
  expect(first.credential.name).toBe('Phone\0');
  expect(await enrol(publicKey)).toEqual(first);
  await times(25, () => enrol(newKey().publicKey));
  expect(await ann.listCredentials()).toHaveLength(20);
});

test('with 20 keys the refusal names the way out, which evicts nothing and leaves the code unspent', async () => {
  const approveEnrolment = vi.fn(() => true);
  const { ann, bank } = await start(await newDatabase(), { approveEnrolment });
  const [used, idle] = [await enrolDevice(ann), await enrolDevice(ann)];
  await times(18, () => ann.enrolKey({ kind, publicKey: newKey().publicKey }));
  await used.authenticate(await ann.tap(await bank.create(), 'PAY'));
  approveEnrolment.mockClear();

  const enrolment = { kind, publicKey: newKey().publicKey, approval };
  for (const refusal of [await ann.enrolKey(enrolment), await ann.startWebAuthnEnrolment({ approval })]) {
    expect(refusal).toMatchObject({ reason: 'refused', detail: 'too-many-credentials' });
    expect(refusal.message).toMatch(new RegExp(`listCredentials.*revokeCredential.*${idle.id}`));
  }
  expect(approveEnrolment).not.toHaveBeenCalled();
  expect(await ann.listCredentials()).toHaveLength(20);
  await ann.revokeCredential({ id: idle.id });
  expect(await ann.enrolKey(enrolment)).toMatchObject({ ok: true });
});
