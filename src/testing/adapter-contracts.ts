import { isAllowedRefusal, readRefusal } from '../machines/parts/reply.js';
import { describe } from '../protocol/describe.js';
import { readNotifications } from '../protocol/notification.js';
import { isObject } from '../protocol/objects.js';
import type { Situation } from './adapter-rig.js';
import type { Settled } from './test-call.js';

/** Returns advice on what to change, or `undefined` if the call ended as it should. */
type Rule = (settled: Settled | undefined) => string | undefined;

/** How a call must end for each way in which its platform acts. */
interface Contract {
  readonly passes: Rule;
  readonly refuses: Rule;
  readonly breaks: Rule;
  /** Whether the engine would treat this result as a pass. */
  countsAsPass(settled: Settled | undefined): boolean;
}

const readValue = (settled: Settled | undefined) => (settled?.threw === false ? settled.value : undefined);

function readFields(settled: Settled | undefined): Record<string, unknown> {
  const value = readValue(settled);
  return isObject(value) ? value : {};
}

const isPass = (settled: Settled | undefined) => readFields(settled).ok === true;
const isNothing = (settled: Settled | undefined) =>
  settled?.threw === false && (settled.value ?? null) === null;
const hasThrown = (settled: Settled | undefined) => settled?.threw === true;

export function describeSettled(settled: Settled | undefined): string {
  if (!settled) return 'It never settled';
  if (settled.threw) return 'It threw';
  const { value } = settled;
  if (!isObject(value)) return `It resolved ${describe(value)}`;
  return `It resolved ok: ${describe(value.ok)}, reason: ${describe(value.reason)}`;
}

const createRule =
  (isRight: (settled: Settled | undefined) => boolean, advice: string): Rule =>
  (settled) =>
    isRight(settled) ? undefined : `${describeSettled(settled)}. ${advice}`;

/** The engine drops a detail that is not a short code, so that an outcome never holds free text. */
const requireShortDetail: Rule = (settled) => {
  const result = readFields(settled);
  const refusal = readRefusal(result);
  if (!refusal || refusal.detail === (result.detail ?? undefined)) return undefined;
  return `Its detail is ${describe(result.detail)}, which no outcome would have. Give a code of up to 60 letters, digits, - and _, and put text in \`message\`.`;
};

const requireList: Rule = (settled) => {
  const { notifications, serverTime } = readFields(settled);
  if (!Array.isArray(notifications)) return `${describeSettled(settled)}. Resolve { notifications: [...] }.`;
  // 1e11 ms is in 1973, and 1e11 s is 3,000 years ahead.
  if (serverTime !== undefined && !(typeof serverTime === 'number' && serverTime > 1e11)) {
    return `Its serverTime is ${describe(serverTime)}. Give a number of epoch milliseconds, or leave it out.`;
  }
  const fault = readNotifications(notifications).invalid[0]?.errors[0];
  return fault && `It listed an invalid item. ${fault.message}`;
};

const requirePass = createRule(isPass, 'Resolve { ok: true }: nothing else passes.');

const requireSelfie: Rule = (settled) =>
  (readFields(settled).selfie ?? null) === null
    ? 'It gave no selfie. Resolve { ok: true, selfie }.'
    : undefined;

const requireRefusal =
  (call: Situation['call']): Rule =>
  (settled) => {
    const refusal = readRefusal(readValue(settled));
    if (refusal && isAllowedRefusal(call, refusal)) return requireShortDetail(settled);
    return `${describeSettled(settled)}. Resolve { ok: false, reason } with a reason that docs/adapters.md allows this call.`;
  };

const requireFailure: Rule = (settled) =>
  readRefusal(readValue(settled))
    ? requireShortDetail(settled)
    : createRule(hasThrown, 'Fail closed: throw, or resolve a refusal.')(settled);

const requireListKept = createRule(hasThrown, 'Throw, so that the engine keeps its list.');

const requireNoChange = createRule(
  (settled) => readValue(settled) === false || hasThrown(settled),
  'Resolve false, or throw: the engine takes any truthy value for a change.',
);

export const requirePending = createRule(
  isNothing,
  'Resolve nothing: a send that is on its way may still be recorded.',
);

const createResultContract = (call: Situation['call']): Contract => ({
  passes: requirePass,
  refuses: requireRefusal(call),
  breaks: requireFailure,
  countsAsPass: isPass,
});

const mayBeRecorded = 'Throw: the answer may have been recorded, and a refusal says it was not.';

export const contracts: Readonly<Record<Situation['call'], Contract>> = {
  verify: createResultContract('verify'),
  authorize: createResultContract('authorize'),
  authenticate: createResultContract('authenticate'),
  capture: {
    ...createResultContract('capture'),
    passes: (settled) => requirePass(settled) ?? requireSelfie(settled),
  },
  validate: createResultContract('validate'),
  submit: { ...createResultContract('submit'), breaks: createRule(hasThrown, mayBeRecorded) },
  getNotifications: {
    passes: requireList,
    refuses: requireListKept,
    breaks: requireListKept,
    countsAsPass: isPass,
  },
  // Resolving `undefined` is always safe here, because the tap then ends as `unconfirmed`.
  checkAnswer: {
    passes: requirePass,
    refuses: (settled) => (isNothing(settled) ? undefined : requireRefusal('submit')(settled)),
    breaks: createRule((settled) => hasThrown(settled) || isNothing(settled), mayBeRecorded),
    countsAsPass: isPass,
  },
  waitForChange: {
    passes: createRule((settled) => readValue(settled) === true, 'Resolve true when the inbox has changed.'),
    refuses: requireNoChange,
    breaks: requireNoChange,
    countsAsPass: (settled) => Boolean(readValue(settled)),
  },
};
