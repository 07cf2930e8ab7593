// What can happen to one request. Each choice shrinks toward a calm network and a careful person.
import fc from 'fast-check';

const often = (usual, weight, ...others) =>
  fc.oneof({ withCrossShrink: true }, { arbitrary: fc.constant(usual), weight }, ...others);

/** In milliseconds: within a back-off, past one, past the engine's timeout, and past a proof's life. */
const delay = often(10, 2, fc.constantFrom(700, 5000, 45_000, 200_000));

const loss = fc.constantFrom('reset', 'silence', 'gateway-timeout');

/** When each copy of a request reaches the verifier, and when the last copy's reply comes back or how it is lost. */
const fate = (calmWeight) =>
  often(
    { arrivals: [10], reply: 10 },
    calmWeight,
    fc.record({ arrivals: fc.array(delay, { minLength: 2, maxLength: 3 }), reply: delay }),
    fc.record({ arrivals: fc.tuple(delay), reply: delay }),
    fc.record({ arrivals: fc.array(delay, { minLength: 1, maxLength: 2 }), reply: loss }),
    fc.record({ arrivals: fc.constant([]), reply: loss }),
  );

const fates = (calmWeight) => fc.array(fate(calmWeight), { minLength: 1, maxLength: 3 });
const device = often(0, 2, fc.constant(1));
const thenWait = fc.constantFrom(120_000, 120_000, 10_000, 3000, 1015, 15, 0);
const attempt = often('right', 2, fc.constant('wrong'));

const tapWith = (changes) =>
  fc.record({
    type: fc.constant('tap'),
    device,
    action: often('PAY', 4, fc.constant('OTHER')),
    number: often('right', 4, fc.constant('wrong'), fc.constant('wrong'), fc.constant('none')),
    /** Passwords, or a face, or a PIN. A person who runs out of passwords cancels. */
    tries: fc.array(attempt, { minLength: 1, maxLength: 3 }),
    isGuided: fc.boolean(),
    /** Each list is used in a cycle, until the device's next tap. */
    weather: fc.record({ answers: fates(0), others: fates(2) }),
    thenWait,
    ...changes,
  });

const tap = tapWith({});

/** All goes well until the answer, which arrives and gets no reply. */
const tapIntoDoubt = tapWith({
  action: fc.constant('PAY'),
  number: fc.constant('right'),
  tries: fc.constant(['right']),
  weather: fc.record({
    answers: fc.tuple(fc.record({ arrivals: fc.tuple(fc.constantFrom(10, 5000, 45_000)), reply: loss })),
    others: fc.constant([{ arrivals: [10, 10], reply: 10 }]),
  }),
  thenWait: fc.constantFrom(120_000, 10_000, 1500),
});

const typo = tapWith({
  number: fc.constant('right'),
  tries: fc.tuple(fc.constant('wrong'), attempt),
  weather: fc.record({ answers: fates(0), others: fates(0) }),
});

const guess = tapWith({ number: fc.constant('wrong'), thenWait: fc.constant(120_000) });

const step = fc.oneof(
  { arbitrary: tap, weight: 10 },
  { arbitrary: fc.record({ type: fc.constant('cancel'), device, thenWait }), weight: 4 },
  { arbitrary: fc.record({ type: fc.constant('refresh'), device, thenWait }), weight: 1 },
  { arbitrary: fc.record({ type: fc.constant('withdraw'), thenWait }), weight: 1 },
);

const level = fc.constantFrom(0, 1, 2, 3, 4, 4);

/** Chance alone seldom gets an answer into doubt, or piles up mistakes, so some plans open that way. */
export function plans({ withNumbers }) {
  const opening = (weight, first, changes = {}) => ({
    weight,
    arbitrary: fc.record({
      levels: fc.record({ PAY: level, OTHER: level }),
      hasNumber: withNumbers ? fc.constantFrom(false, true, true, true) : fc.constant(false),
      expiresIn: often(3600, 2, fc.constant(150)),
      isWatching: often(false, 4, fc.constant(true)),
      steps: fc.tuple(first, fc.array(step, { maxLength: 6, size: 'max' })).map((parts) => parts.flat()),
      ...changes,
    }),
  });
  return fc.oneof(
    opening(4, fc.tuple(tap)),
    opening(5, fc.tuple(tapIntoDoubt)),
    opening(2, fc.tuple(typo), { levels: fc.record({ PAY: fc.constant(1), OTHER: level }) }),
    opening(withNumbers ? 2 : 0, fc.array(guess, { minLength: 2, maxLength: 4 }), {
      hasNumber: fc.constant(true),
    }),
  );
}
