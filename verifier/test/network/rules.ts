// What must hold of a story, and which stories are the hard ones.

const [allowance, selfieAllowance] = [3, 5];
const isWrong = (text) => text?.startsWith('wrong');
const statusOf = (tap) => tap.outcome?.status;
const wrongNumbers = ({ taps }) => taps.filter(({ number }) => isWrong(number)).length;

/** The taps on the recorded button and device, from the one whose send was recorded until one says `submitted`. */
function tapsInDoubt({ taps, recorded }) {
  if (!recorded) return [];
  const own = taps
    .slice(taps.indexOf(recorded.tap))
    .filter(
      ({ device, action, outcome }) =>
        outcome && device === recorded.device && action === recorded.body.action,
    );
  const told = own.findIndex((tap) => statusOf(tap) === 'submitted');
  return told < 0 ? own : own.slice(0, told + 1);
}

export const rules = {
  'every tap has an outcome': ({ taps, errors }) =>
    errors.length === 0 && taps.every(({ outcome, wasUnlisted }) => outcome || wasUnlisted),

  'the verifier fails no request': ({ deliveries }) => !deliveries.some(({ status }) => status >= 500),

  "the bank's record is the one answer that the verifier acknowledged": ({ record, recorded, deliveries }) =>
    record.action_response === (recorded?.body.action ?? 'NONE') &&
    deliveries
      .filter(({ step, reply }) => step === 'answer' && reply.ok)
      .every(({ device, body }) => device === recorded.device && body.action === recorded.body.action),

  'submitted was recorded': ({ taps, recorded }) =>
    taps
      .filter((tap) => statusOf(tap) === 'submitted')
      .every(
        ({ device, action, endedAt }) =>
          device === recorded?.device && action === recorded.body.action && endedAt >= recorded.at,
      ),

  "an engine's recorded answer is never called failed or cancelled": (story) =>
    tapsInDoubt(story).every((tap) => ['submitted', 'unconfirmed'].includes(statusOf(tap))),

  'on a calm network, another tap learns that the answer was recorded': ({ tapOnCalmNetwork: tap }) =>
    !tap || tap.wasUnlisted || statusOf(tap) === 'submitted',

  'each password and frame is judged at most once': ({ judged }) => new Set(judged).size === judged.length,

  'each wrong password costs at most one attempt': ({ passwords, passwordsLeft = allowance }) =>
    allowance - passwordsLeft <= passwords.filter(isWrong).length,

  'each selfie costs at most one attempt': ({ deliveries, taps, plan }) =>
    deliveries.every(
      ({ step, reply }) =>
        !step.startsWith('selfie') ||
        reply.attemptsLeft === undefined ||
        selfieAllowance - reply.attemptsLeft <= taps.filter(({ action }) => plan.levels[action] === 4).length,
    ),

  'a person who turns as told is never said to have turned the wrong way': ({ deliveries }) =>
    !deliveries.some(({ reply }) => reply?.detail === 'wrong-movement'),

  'each wrong number counts at most once': (story) => {
    const { record, numbersLeft = record.cancel_reason === 'wrong-number' ? 0 : allowance } = story;
    return numbersLeft <= allowance && allowance - numbersLeft <= wrongNumbers(story);
  },

  'no answer is recorded without its number': ({ plan, recorded }) =>
    !plan.hasNumber || !recorded || recorded.tap.number === 'right',

  'where a signature is required, a recorded answer has one': ({ record, recorded }, { requireSignature }) =>
    !requireSignature || !recorded || record.is_ds_verified,
};

/** The deliveries that are a later copy of another. */
const copies = ({ deliveries }) =>
  deliveries.filter(({ serial }, index) => deliveries.findIndex((first) => first.serial === serial) < index);

const atEachLevel = (name, holds) =>
  Object.fromEntries(
    [0, 1, 2, 3, 4].map((level) => [
      `${name}, at level ${level}`,
      (story) => story.record.authlevel === level && holds(story),
    ]),
  );

export const hardCases = {
  ...atEachLevel(
    'an answer is recorded and the tap ends unconfirmed',
    ({ recorded }) => statusOf(recorded.tap) === 'unconfirmed',
  ),
  ...atEachLevel('a later tap learns of the answer', (story) =>
    tapsInDoubt(story)
      .slice(1)
      .some((tap) => statusOf(tap) === 'submitted'),
  ),
  'an answer is recorded after its tap has ended': ({ recorded }) => recorded?.at > recorded?.tap.endedAt,
  'a tap on a recorded answer ends unconfirmed again': (story) =>
    tapsInDoubt(story)
      .slice(1)
      .some((tap) => statusOf(tap) === 'unconfirmed'),
  'both devices send an answer': ({ deliveries }) =>
    new Set(deliveries.filter(({ step }) => step === 'answer').map(({ device }) => device)).size === 2,
  'a request overtakes an earlier one of its device': ({ deliveries }) =>
    deliveries.some((early, index) =>
      deliveries.slice(index).some(({ device, serial }) => device === early.device && serial < early.serial),
    ),
  'a wrong password arrives twice': (story) => copies(story).some(({ body }) => isWrong(body.password)),
  'a selfie arrives twice': (story) => copies(story).some(({ step }) => step === 'selfie-proof'),
  'a guided capture ends in a proof, though its frames arrive twice': (story) =>
    copies(story).some(({ step }) => step === 'selfie-step') &&
    story.deliveries.some(({ step, reply }) => step === 'selfie-finish' && reply.ok),
  'two copies arrive at the same moment': (story) =>
    copies(story).some((copy) =>
      story.deliveries.some(
        (other) => other !== copy && other.serial === copy.serial && other.at === copy.at,
      ),
    ),
  'a cancel ends an attempt': ({ cancels }) => cancels.some(({ wasTaken }) => wasTaken),
  'a cancel comes while the answer is sent': ({ cancels }) =>
    cancels.some(({ state }) => state === 'submitting'),
  'a tap comes during an attempt': ({ impatientTaps }) => impatientTaps > 0,
  'a watching device has an answer in doubt': (story) =>
    story.plan.isWatching && tapsInDoubt(story).length > 1,
  'the request expires or is withdrawn under a tap': ({ deliveries }) =>
    deliveries.some(({ reply }) => reply?.reason === 'expired' || reply?.detail === 'cancelled'),
};

export const hardCasesOfNumbers = {
  'a wrong number arrives twice': (story) =>
    copies(story).some(({ tap, body }) => body.number && isWrong(tap.number)),
  'a wrong number is sent again by the engine': ({ deliveries }) =>
    deliveries.some(
      (first) =>
        first.step === 'answer' &&
        isWrong(first.tap.number) &&
        deliveries.some(
          ({ step, tap, serial }) => step === 'answer' && tap === first.tap && serial !== first.serial,
        ),
    ),
  'the numbers that remain are counted after a wrong one': (story) => story.numbersLeft < allowance,
  'three wrong numbers end the request': ({ record }) => record.cancel_reason === 'wrong-number',
};
