// A well-formed call for every row of the route table, for the property test and the benchmark to spoil.
import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import * as z from 'zod';
import { routes } from '../../scripts/describe-routes.js';
import { basicAuth, createVerifier } from '../../src/index.js';
import { approval, hooks, password, requestWith, secrets } from './host.js';
import { newPasskey, relyingParty } from './passkey.js';

const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const frame = btoa('a frame');
const template = Uint8Array.of(1);
const passes = async () => ({ ok: true, template, baseline: template, pose: 'straight' });

/** Each route once for each form of its body. */
export const rows = routes.flatMap(({ side, method, path, input, takesFrames }) => {
  // `prepare` gives an enterprise's route its whole body.
  const schema = input && side === 'device' ? z.toJSONSchema(input, { io: 'input' }) : { properties: {} };
  return (schema.oneOf ?? [schema]).map(({ properties }) => {
    const { const: only, enum: [first] = [] } = properties.kind ?? {};
    const kind = only ?? first;
    const name = `${method} ${path}${schema.oneOf ? ` (${kind})` : ''}`;
    return { name, side, method, path, kind, takesFrames, fields: Object.keys(properties) };
  });
});

const actionFor = (path) =>
  Object.entries({ HOLD: /password/, PAY: /device-/, TRUST: /selfie|liveness/, CODE: /code-/ }).find(
    ([, step]) => step.test(path),
  )?.[0] ?? 'ASK';

/** The call that gives each route its nonce. */
const openers = {
  'device-proof': 'device-challenge',
  'selfie-proof': 'selfie-challenge',
  'selfie-hint': 'selfie-start',
  'selfie-step': 'selfie-start',
  'selfie-finish': 'selfie-start',
  'selfie-fault': 'selfie-start',
  'liveness-proof': 'liveness-session',
  liveness: 'liveness/session',
  webauthn: 'webauthn/options',
};

export async function openRig(database = ':memory:') {
  const errors = [];
  const verifier = await createVerifier({
    ...hooks,
    database,
    log: (entry) => entry.level === 'error' && errors.push(entry),
    authenticateEnterprise: basicAuth(secrets),
    verifyCustom: () => true,
    methods: { sms: { send() {}, verify: () => true } },
    approveSetUp: hooks.approveEnrolment,
    webauthn: relyingParty,
    allowUnverifiedDevice: true,
    receipts: { signingKeys: [privateKey.export({ type: 'pkcs8', format: 'pem' })] },
    selfie: {
      provider: { id: 'any', enrol: passes, verify: passes, guide: { frame: passes, watch: passes } },
      templateKeys: [Buffer.alloc(32, 1)],
      movements: 1,
    },
    livenessSessions: {
      provider: {
        id: 'vendor',
        open: async () => ({ sessionId: randomUUID() }),
        enrol: passes,
        verify: passes,
      },
      templateKeys: [Buffer.alloc(32, 1)],
    },
    limits: { userRequestsPerMinute: 1e9, enterpriseRequestsPerMinute: 1e9 },
  });

  /** `text` takes the place of the call's body or query. */
  async function send({ method, path, headers, values }, text) {
    const isPost = method === 'POST';
    const url = `http://localhost${path}${isPost ? '' : `?${text ?? new URLSearchParams(values)}`}`;
    const body = isPost ? (text ?? JSON.stringify(values)) : undefined;
    const response = await verifier.fetch(new Request(url, { method, headers, body }));
    return { ...(await response.json()), http: response.status };
  }

  const asBank = { authorization: `Basic ${btoa(`bank:${secrets.bank}`)}` };

  /** With a user of its own, who has all that the route needs: so it gets past every check of state. */
  async function prepare({ side, method, path: pattern, kind, fields }) {
    const user_id = randomUUID();
    const asUser = { 'x-user': JSON.stringify(user_id), 'content-type': 'application/json' };
    const post = (path, values, headers = asUser) => send({ method: 'POST', path, headers, values });
    const action = actionFor(pattern);
    const spki = publicKey.export({ format: 'der', type: 'spki' }).toString('base64');
    const passkey = kind === 'webauthn' || fields.includes('registration') ? newPasskey() : undefined;

    if (action === 'PAY' && passkey) {
      const { nonce, options } = await post('/device/webauthn/options', { approval });
      await post('/device/webauthn', { nonce, registration: passkey.create(options) });
    }
    if (action === 'PAY' && kind === 'device-key')
      await post('/device/keys', { kind, publicKey: spki, approval });
    if (pattern.includes('/selfie')) await post('/device/face', { frames: [frame], approval });
    if (pattern.includes('/liveness-'))
      await post('/device/liveness', await post('/device/liveness/session', { approval }));

    const request = requestWith({ user_id, controls: { note: 'x' } });
    if (action === 'CODE')
      request.actions.push({ label: 'Code', action, authlevel: 2, authenticator: 'sms' });
    const needsOne = /:id|cancel/.test(pattern) || method === 'GET';
    const id = needsOne ? (await post('/generateRVN.htm', request, asBank)).notification_uuid : '';
    const path = pattern.replace(':id', id);
    if (pattern.startsWith('/receipts'))
      await post(`/device/notifications/${id}/answer`, { action: 'STOP', idempotencyKey: id });

    const name = path.split('/').at(-1);
    const beside = (other, values) =>
      post(path.slice(0, -name.length) + other, { action, kind, approval, ...values });
    const { nonce, options } = fields.includes('nonce') ? await beside(openers[name]) : {};
    const known = {
      ...{ action, kind, nonce, password, approval, frame, name: 'Phone', publicKey: spki, number: '123' },
      ...{ frames: [frame], steps: [[frame]], digest: frame, sequence: 1, stepTimeoutMs: 9000, proof: 'x' },
      ...{
        idempotencyKey: id,
        requestId: user_id,
        waitMs: '0',
        since: 'x',
        recordCount: '10',
        startIndex: '1',
      },
      ...{
        after: id,
        enterpriseId: 'bank',
        startDate: '2020-01-01',
        endDate: '2999-01-01',
        status: 'EXPIRED',
      },
      ...{
        keyword: 'x',
        deviceId: 'x',
        method: 'sms',
        code: '1',
        requestSalt: 'x',
        requestSignature: undefined,
      },
      ...{ secret: user_id, kinds: ['device-key', 'face'] },
      signature: sign('sha256', Buffer.from('x'), privateKey).toString('base64'),
      baseline: name === 'selfie-step' ? (await beside('selfie-hint', { nonce, frame })).baseline : [frame],
      assertion: passkey?.get('x'),
      registration: options && passkey?.create(options),
    };
    const unknown = fields.filter((field) => !(field in known));
    if (unknown.length > 0) throw new Error(`Give ${pattern} a value for ${unknown} in route-calls.ts.`);
    const values =
      { 'generateRVN.htm': request, 'cancelRVN.htm': { notification_uuid: id } }[name] ??
      Object.fromEntries(fields.map((field) => [field, known[field]]));
    return { method, path, id, headers: side === 'enterprise' ? asBank : asUser, values };
  }

  return { prepare, send, errors, close: verifier.close };
}

/** The path of every value inside `value`. Of a list, only the first item's. */
export const placesIn = (value) =>
  typeof value === 'object' && value !== null
    ? Object.entries(Array.isArray(value) ? value.slice(0, 1) : value).flatMap(([key, item]) => [
        [key],
        ...placesIn(item).map((path) => [key, ...path]),
      ])
    : [];

/** The JSON of `values`, with any text at all in one place. */
export function jsonWith(values, place, text) {
  if (place.length === 0) return text;
  const copy = structuredClone(values);
  place.slice(0, -1).reduce((parent, key) => parent[key], copy)[place.at(-1)] = '<here>';
  return JSON.stringify(copy).replace('"<here>"', () => text);
}
