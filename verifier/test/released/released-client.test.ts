// The recorded traffic of 97be511's client, sent to today's verifier.
import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished, test } from 'vitest';
import { evidenceOf, framesFor, registrationFor } from './authenticators.js';
import { fetchOf, hostOptions, origin, readData } from './host.js';

const { exchanges, statements } = readData('traffic.json');

const isRandom = (key) => /^(notification_uuid|id|credential_id|nonce|proof|next|challenge)$/.test(key);
const isTime = (key) => /(_ts|_timestamp|_epoch|At|Time|Ms)$/.test(key);

/** Notes which value took the place of each random one. A value keeps its first stand-in. */
function learn(standIns, recorded, actual) {
  for (const [key, value] of Object.entries(recorded)) {
    if (value && typeof value === 'object') learn(standIns, value, actual?.[key]);
    else if (isRandom(key) && !standIns.has(value) && typeof actual?.[key] === 'string')
      standIns.set(value, actual[key]);
  }
}

/** What a released app relies on. A server may add keys, and choose its English and its movements. */
function expectationOf({ message, movements, options, ...rest }) {
  return {
    ...JSON.parse(JSON.stringify(rest), (key, value) =>
      isTime(key) ? expect.any(value.constructor) : value,
    ),
    ...(message && { message: expect.any(String) }),
    ...(movements && { movements: expect.toSatisfy((all) => /^(turn-(left|right),)+$/.test(`${all},`)) }),
    ...(options && {
      options: {
        challenge: options.challenge,
        rp: { id: options.rp.id },
        user: { id: options.user.id },
        authenticatorSelection: options.authenticatorSelection,
      },
    }),
  };
}

/** A body that depends on a challenge is made again for today's. The signed text stays the release's. */
function bodyFor({ path, body }, previous, renew) {
  const renewed = JSON.parse(renew(JSON.stringify(body)));
  if (path.endsWith('/webauthn'))
    return { ...renewed, registration: registrationFor(previous.options.challenge) };
  if (path.endsWith('/device-proof')) {
    const statement = statements.find((text) => text.includes(body.nonce));
    return { ...renewed, ...evidenceOf(body.kind, renew(statement)) };
  }
  if (path.endsWith('/selfie-proof')) {
    const isStill = body.steps[0][0] === body.baseline[0];
    return { ...renewed, ...framesFor(previous.movements.map((turn) => (isStill ? 'straight' : turn))) };
  }
  return renewed;
}

test('each request of the released client gets the reply that it got', async () => {
  const verifier = await createVerifier({ ...hostOptions(), database: ':memory:' });
  onTestFinished(verifier.close);
  const standIns = new Map();
  const renew = (text) => [...standIns].reduce((result, [old, now]) => result.replaceAll(old, now), text);

  let previous;
  for (const [index, exchange] of exchanges.entries()) {
    const { method, path, headers, body, status, reply } = exchange;
    const response = await fetchOf(verifier)(origin + renew(path), {
      method,
      headers,
      body: body && JSON.stringify(bodyFor(exchange, previous, renew)),
    });
    previous = await response.json();
    learn(standIns, reply, previous);
    expect(
      { status: response.status, reply: previous },
      `exchange ${index}: ${method} ${path}`,
    ).toMatchObject({
      status,
      reply: expectationOf(JSON.parse(renew(JSON.stringify(reply)))),
    });
  }
  const answers = exchanges.filter(({ path, status }) => path.endsWith('/answer') && status === 200);
  expect(new Set(answers.map(({ body }) => body.action))).toEqual(new Set(['L0', 'L1', 'L2', 'L3', 'L4']));
});
