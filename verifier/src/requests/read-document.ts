import {
  decode,
  describe,
  type Fault,
  type GenerateRvnRequest,
  parseRequestJson,
  validateRequestWithFaultLimit,
} from '../engine.js';
import { assertJson } from '../http/body.js';
import { isFromBrowser } from '../http/replies.js';
import type { RouteCall } from '../http/route.js';
import { Problem, RvnError } from '../runtime/refusals.js';

const maxFaults = 50;
const maxLength = { message: 400, key: 100, path: 20 };
/** Well inside the depth at which the engine would find the listed item invalid. */
const maxControlsDepth = 8;

const clip = (text: string, max: number) => (text.length > max ? `${text.slice(0, max)}…` : text);

/** The error's size is bounded, since a fault's path and message quote the sender's own text. */
function toRvnError(code: RvnError['errorCode'], faults: readonly Pick<Fault, 'message' | 'path'>[]) {
  const listed = faults.slice(0, maxFaults).map((fault) => ({
    ...fault,
    path: fault.path
      .slice(0, maxLength.path)
      .map((key) => (typeof key === 'string' ? clip(key, maxLength.key) : key)),
    message: clip(fault.message, maxLength.message),
  }));
  const rest = faults.length >= maxFaults ? [`Only the first ${maxFaults} faults are listed.`] : [];
  return new RvnError(code, [...listed.map(({ message }) => message), ...rest].join(' '), listed);
}

/** Reads the JSON that an enterprise sent. */
export async function readDocument({ caller: { request }, readBody }: RouteCall): Promise<unknown> {
  // Servers are often careless with the header, and only a browser can be made to send a forged request.
  if (isFromBrowser(request)) assertJson(request);
  const decoded = decode(await readBody());
  const parsed = decoded.ok ? parseRequestJson(decoded.text) : decoded;
  if (!parsed.ok) {
    const { line, column, message } = parsed.fault;
    throw new Problem('invalid-request', `Line ${line}, column ${column}: ${message}`);
  }
  if (parsed.conflicts.length > 0) throw toRvnError(3502, parsed.conflicts);
  return parsed.value;
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (depth === 0) return true;
  if (Array.isArray(value)) return value.some((item) => isDeeperThan(item, depth - 1));
  // Not Object.values, which would allocate for each of many thousand empty objects.
  for (const key in value) if (isDeeperThan(Reflect.get(value, key), depth - 1)) return true;
  return false;
}

export function validateDocument(
  document: unknown,
  enterpriseId: string,
  methods: readonly string[],
): GenerateRvnRequest {
  const result = validateRequestWithFaultLimit(document, { methods });
  if (!result.ok) {
    const { errors } = result;
    if (errors.some(({ errorCode }) => errorCode === 3628)) throw toRvnError(3628, errors);
    throw toRvnError(errors.some(({ path }) => path[0] === 'enterprise_id') ? 3527 : 3502, errors);
  }
  const { enterprise_id, controls } = result.value;
  if (enterprise_id !== enterpriseId) {
    const expected = `${describe(enterpriseId)}, whose credentials came with the request`;
    throw new RvnError(3527, `enterprise_id: found ${describe(enterprise_id)}; expected ${expected}.`);
  }
  if (isDeeperThan(controls, maxControlsDepth)) {
    throw new RvnError(3502, `controls: expected data that is nested up to ${maxControlsDepth} deep.`);
  }
  return result.value;
}
