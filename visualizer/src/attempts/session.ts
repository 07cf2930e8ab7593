import * as z from 'zod/mini';
import { chartLimits, countParts, type Definition, displayText, limits, maxMessageBytes } from '../engine.js';

// Every message from an engine and every trace file is parsed with these schemas. They drop unknown fields, and
// make each text safe to display.

/** Attempts and foreign charts are counted apart, so that neither can push the other out. */
export const maxSessionsOfEachKind = 200;
export const maxSteps = 200;

// This fits any label or id that the engine accepts.
const longText = z.string().check(z.maxLength(limits.name), z.overwrite(displayText));
const shortText = z.string().check(z.maxLength(200), z.overwrite(displayText));
// A chart's author chooses its names, and the drawing shortens them.
const name = z.string().check(z.maxLength(maxMessageBytes), z.overwrite(displayText));
const names = z.array(name).check(z.maxLength(chartLimits.parts));
const nonNegative = z.number().check(z.gte(0));
const optionalNumber = z.optional(z.number());

const transitionSchema = z.object({
  target: z.optional(z.union([name, names])),
  cond: z.optional(name),
  actions: names,
  description: z.optional(shortText),
});

const buildStateSchema = (depth: number): z.ZodMiniType<Definition> =>
  z.object({
    id: name,
    type: shortText,
    order: z.number(),
    description: z.optional(shortText),
    initial: z.optional(name),
    history: z.optional(shortText),
    meta: z.optional(z.partial(z.object({ call: name, callback: name, question: name }))),
    entry: z.optional(names),
    exit: z.optional(names),
    invoke: z.optional(z.array(z.object({ id: name, src: name })).check(z.maxLength(chartLimits.parts))),
    on: z.record(name, z.array(transitionSchema)),
    states: z.record(name, depth > 0 ? buildStateSchema(depth - 1) : z.never()),
    isTooLarge: z.optional(z.boolean()),
  });

/** A transition is drawn once for each of its targets. */
const countTargets = ({ on, states }: Definition): number =>
  Object.values(states).reduce(
    (sum, state) => sum + countTargets(state),
    Object.values(on).flatMap((all) => all.flatMap(({ target }) => target ?? [])).length,
  );

export const chartSchema = buildStateSchema(chartLimits.depth).check(
  z.refine(
    (chart) => countParts(chart) <= chartLimits.parts && countTargets(chart) <= 2 * chartLimits.parts,
    `at most ${chartLimits.parts} states and transitions`,
  ),
  z.refine(
    ({ type, states }) => type !== 'compound' || Object.keys(states).length > 0,
    'a chart with a state',
  ),
);

export const stepSchema = z.object({
  number: nonNegative,
  /** Epoch milliseconds, within what a `Date` can hold. */
  at: nonNegative.check(z.lte(8.64e15)),
  event: z.object({
    type: name,
    confirm: z.optional(z.boolean()),
    camera: z.optional(shortText),
    data: z.optional(
      z.object({
        ok: z.optional(z.boolean()),
        reason: z.optional(shortText),
        attemptsLeft: optionalNumber,
        retryAfterMs: optionalNumber,
      }),
    ),
  }),
  /** The path of the state that the event led to. */
  state: name,
  /** In a parallel state, the paths of the other regions' active states. */
  parallelStates: z.optional(names),
  /** The transitions that the event triggered. */
  taken: z
    .array(z.object({ source: name, eventType: name, index: z.number() }))
    .check(z.maxLength(chartLimits.parts)),
  attemptsLeft: optionalNumber,
  sends: optionalNumber,
});

export const tapSchema = z.object({
  notificationId: longText,
  action: longText,
  label: longText,
  authlevel: z.literal([0, 1, 2, 3, 4]),
});

export const outcomeSchema = z.object({
  status: shortText,
  reason: z.optional(shortText),
  detail: z.optional(shortText),
  retryAfterMs: optionalNumber,
});

export const parentSchema = z.object({
  /** The id of the session of the nearest chart above this one. */
  parent: z.optional(shortText),
  invokedBy: z.optional(z.object({ state: name, id: z.optional(name) })),
});

const progressFields = {
  ...parentSchema.shape,
  steps: z.array(stepSchema).check(z.minLength(1), z.maxLength(maxSteps)),
  outcome: z.optional(outcomeSchema),
};

export const attemptSchema = z.object({ id: shortText, ...tapSchema.shape, ...progressFields });

/** Its outcome is only XState's status: `done`, `stopped` or `error`. */
export const foreignSessionSchema = z.object({ id: shortText, ...progressFields });

export type Step = z.infer<typeof stepSchema>;

/** One run of one chart. */
export type Session = z.infer<typeof foreignSessionSchema> & {
  readonly chart: Definition;
  /** Whether more steps may come. */
  readonly isRunning: boolean;
};

/** A session of one of the five levels. */
export type Attempt = Session & z.infer<typeof tapSchema>;

export const isAttempt = (session: Session): session is Attempt => 'authlevel' in session;

export const isWatch = ({ chart, parent }: Session) => chart.id === 'watch' && parent === undefined;
