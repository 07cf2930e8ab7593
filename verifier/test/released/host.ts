// The host that the data was made with. It shares nothing with ../support, which may change.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';

export const origin = 'https://bank.example';
export const password = 'pässword 🔑';
export const approval = '271828';
export const webhookSecret = `whsec_${Buffer.alloc(32, 9).toString('base64')}`;

export const dataFile = (name, release = '97be511') => new URL(`data/${release}/${name}`, import.meta.url);
export const readData = (name, release?) => JSON.parse(readFileSync(dataFile(name, release), 'utf8'));

/** The numbers in the face template. They are nobody's face. */
export const descriptor = Float32Array.from({ length: 128 }, (_, index) => (index - 64) / 512);

/** Stores `template` under the reference provider's id. A frame is the name of a pose. */
const providerOf = (template) => ({
  id: 'stepup-face-1',
  enrol: async () => ({ ok: true, template }),
  async verify({ template: stored, selfie }) {
    if (Buffer.compare(stored, template) !== 0) return { ok: false, reason: 'face-mismatch' };
    const isLive = selfie.steps.every(({ movement, frames }) => `${Buffer.from(frames[0])}` === movement);
    return isLive ? { ok: true } : { ok: false, reason: 'liveness-failed', detail: 'no-movement' };
  },
  guide: {
    frame: async ({ frame }) => ({ ok: true, baseline: frame }),
    watch: async ({ frame }) => ({ ok: true, pose: `${Buffer.from(frame)}` }),
  },
});

const templateKeys = [Buffer.alloc(32, 5)];

export const hostOptions = (template = readFileSync(dataFile('template.bin'))) => ({
  authenticateEnterprise: (request) => request.headers.get('x-enterprise'),
  authenticateUser: (request) => request.headers.get('x-user'),
  findUser: ({ userId }) => userId,
  verifyPassword: (call) => call.password === password,
  verifyCustom: ({ proof }) => proof?.pin === '1234',
  approveEnrolment: (call) => call.approval === approval,
  allowSoftwareKeys: true,
  allowUnverifiedDevice: true,
  webauthn: { rpId: 'bank.example', origins: [origin] },
  selfie: { provider: providerOf(template), templateKeys },
  log() {},
});

/** Level 4 through a vendor that passes everybody. `changes` replace its methods. */
export function vendorOptions(changes = {}) {
  const provider = {
    id: 'vendor',
    open: async () => ({ sessionId: randomUUID() }),
    enrol: async () => ({ ok: true }),
    verify: async () => ({ ok: true }),
    ...changes,
  };
  return { selfie: undefined, livenessSessions: { provider, templateKeys } };
}

/** The action `L3` has level 3, and so on. */
export const paymentWith = (changes) => ({
  msg_id: 'invoice-17',
  enterprise_id: 'bank',
  user_id: 'ann',
  expires_in: 3600,
  notification_msg: { subject: 'Example Bank', message: 'A request is waiting' },
  msg: [
    { lng: 'English', subject: 'Payment', message: 'Send 840.00 € to "Orla"?\n🪵', label: { B3: 'Pay' } },
    { lng: 'Hebrew', subject: 'תשלום', message: 'לשלוח 840.00 €?', label: { B3: 'לשלם', B0: 'לא' } },
  ],
  actions: [0, 1, 2, 3, 4].map((level) => ({
    label: `B${level}`,
    action: `L${level}`,
    authlevel: String(level),
    ...(level === 3 && { authenticator: 'DeviceLDA' }),
    ...(level === 4 && { authenticator: 'ServerBiometric' }),
  })),
  ...changes,
});

/** Changes a payment so that each of its buttons needs the number. */
export const withNumber = {
  actions: paymentWith().actions.map((action) => ({ ...action, match_number: true })),
};

export const otherNumber = (number) => (number === '111' ? '222' : '111');

/** Calls by hand, over any `fetch`. A call with a body is a POST. */
export function callersOn(fetch) {
  const as = (headers) => async (path, body) => {
    const response = await fetch(origin + path, {
      method: body ? 'POST' : 'GET',
      headers: { ...headers, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
    });
    return response.json();
  };
  const bank = as({ 'x-enterprise': 'bank' });
  return {
    bank,
    user: (id) => as({ 'x-user': id }),
    create: async (changes) => (await bank('/generateRVN.htm', paymentWith(changes))).notification_uuid,
    async createWithNumber(changes?, headers = {}) {
      const body = paymentWith({ ...withNumber, ...changes });
      const reply = await as({ 'x-enterprise': 'bank', ...headers })('/generateRVN.htm', body);
      return { id: reply.notification_uuid, number: reply.match_number };
    },
    status: (id) => bank(`/getRVNStatus.htm/${id}`),
  };
}

export const fetchOf = (verifier) => (url, init) => verifier.fetch(new Request(url, init));
