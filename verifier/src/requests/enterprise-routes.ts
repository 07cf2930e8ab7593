import { objectionTo } from '../delivery/destination.js';
import { push } from '../delivery/push.js';
import {
  decode,
  describe,
  type Fault,
  foldName,
  type GenerateRvnRequest,
  parseJson,
  validateRequest,
} from '../engine.js';
import { assertJson, readBody } from '../http/body.js';
import { isFromBrowser } from '../http/replies.js';
import type { Call, Route } from '../http/route.js';
import { callHook, idFrom } from '../runtime/hooks.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { keyOf } from '../storage/key.js';
import type { StoredNotification } from './notifications-table.js';
import { statusRecordOf } from './wire.js';

const mostFaults = 50;
/** Well inside the depth at which the engine would find the listed item invalid. */
const deepestControls = 8;

function faultsError(code: RvnError['errorCode'], faults: readonly Pick<Fault, 'message'>[]): RvnError {
  const listed = faults.slice(0, mostFaults);
  return new RvnError(code, listed.map(({ message }) => message).join(' '), listed);
}

async function readDocument({ context, caller: { request } }: Call): Promise<unknown> {
  // Servers are often careless with the header, and only a browser can be made to send a forged request.
  if (isFromBrowser(request)) assertJson(request);
  const decoded = decode(await readBody(request, context.settings.limits.bodyBytes));
  const parsed = decoded.ok ? parseJson(decoded.text) : decoded;
  if (!parsed.ok) {
    const { line, column, message } = parsed.fault;
    throw new Problem('invalid-request', `Line ${line}, column ${column}: ${message}`);
  }
  if (parsed.conflicts.length > 0) throw faultsError(3502, parsed.conflicts);
  return parsed.value;
}

const isDeeperThan = (value: unknown, depth: number): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (depth === 0 || Object.values(value).some((item) => isDeeperThan(item, depth - 1)));

async function readRequest(call: Call): Promise<GenerateRvnRequest> {
  const result = validateRequest(await readDocument(call));
  if (!result.ok) {
    const { errors } = result;
    if (errors.some(({ errorCode }) => errorCode === 3628)) throw faultsError(3628, errors);
    throw faultsError(errors.some(({ path }) => path[0] === 'enterprise_id') ? 3527 : 3502, errors);
  }
  const { enterprise_id, callback_url, controls } = result.value;
  if (enterprise_id !== call.caller.id) {
    const expected = `${describe(call.caller.id)}, whose credentials came with the request`;
    throw new RvnError(3527, `enterprise_id: found ${describe(enterprise_id)}; expected ${expected}.`);
  }
  const objection = callback_url && objectionTo(callback_url, enterprise_id, call.context.settings);
  if (objection) throw new RvnError(3502, `callback_url: refused, because ${objection}.`);
  if (isDeeperThan(controls, deepestControls)) {
    throw new RvnError(3502, `controls: expected data that is nested up to ${deepestControls} deep.`);
  }
  return result.value;
}

async function generate(call: Call) {
  const { context } = call;
  const { settings, store, log, tasks } = context;
  const request = await readRequest(call);
  const { enterprise_id: enterpriseId, user_id, user_type: userType } = request;
  const found = await callHook(context, 'findUser', (signal) =>
    settings.findUser({ enterpriseId, userId: user_id, userType, signal }),
  );
  const userId = idFrom(context, 'findUser', found);
  if (userId === undefined) throw new RvnError(3560, `user_id: there is no user ${describe(user_id)}.`);

  const { id: notificationId, expiresAt } = await store.notifications.create(
    keyOf(userId),
    request,
    Date.now(),
  );
  log({ level: 'info', event: 'created', notificationId, enterpriseId, userId });
  tasks.track(
    'push-failed',
    push(context, { ...request.notification_msg, userId, enterpriseId, notificationId, expiresAt }),
  );
  return { response_code: 0, notification_uuid: notificationId };
}

/** Another enterprise's notification looks just like one that does not exist. */
async function findOwn({ context, caller }: Call, id: string, now: number): Promise<StoredNotification> {
  const notification = await context.store.notifications.find(id, ['enterprise_key', caller.key], now);
  if (!notification) throw new RvnError(3558, `There is no notification ${describe(id)}.`);
  return notification;
}

async function cancel(call: Call) {
  const { context, caller } = call;
  const fields = Object.entries(Object(await readDocument(call)));
  const ids = new Set(
    fields.filter(([key]) => foldName(key) === 'notificationuuid').map(([, value]) => value),
  );
  const [given] = ids;
  if (ids.size > 1 || typeof given !== 'string' || given.trim() === '') {
    const found = ids.size > 1 ? 'two values' : describe(given);
    throw new RvnError(3502, `notification_uuid: found ${found}; expected the id of a notification.`);
  }
  const [id, now] = [idIn(given), Date.now()];
  const cancelled = await context.store.notifications.cancel(id, ['enterprise_key', caller.key], now);
  if (cancelled) {
    context.log({ level: 'info', event: 'cancelled', notificationId: id, enterpriseId: caller.id });
    return statusRecordOf(cancelled);
  }
  const { status } = await findOwn(call, id, now);
  throw status === 'EXPIRED'
    ? new RvnError(3565, 'The notification has expired.')
    : new RvnError(3620, `The notification is already ${status}.`);
}

/** Some databases hand a stored UUID back in capitals. */
const idIn = (text: string) => text.trim().toLowerCase();

export const enterpriseRoutes: readonly Route[] = [
  { method: 'POST', path: '/generateRVN.htm', handle: generate },
  {
    method: 'GET',
    path: '/getRVNStatus.htm/:id',
    handle: async (call) => statusRecordOf(await findOwn(call, idIn(call.id), Date.now())),
  },
  { method: 'POST', path: '/cancelRVN.htm', handle: cancel },
];
