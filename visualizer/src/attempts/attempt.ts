import * as z from 'zod/mini';
import { type Definition, displayText, limits } from '../engine.js';

// Every message from an engine and every trace file is parsed with these schemas. They drop unknown fields, and
// make each text safe to display.

export const maxAttempts = 200;
export const maxSteps = 200;
const maxChartParts = 150;

// This fits any label or id that the engine accepts.
const longText = z.string().check(z.maxLength(limits.name), z.overwrite(displayText));
const shortText = z.string().check(z.maxLength(200), z.overwrite(displayText));
const nonNegative = z.number().check(z.gte(0));
const optionalNumber = z.optional(z.number());

const transitionSchema = z.object({
  target: z.optional(shortText),
  cond: z.optional(shortText),
  actions: z.array(shortText).check(z.maxLength(20)),
  description: z.optional(shortText),
});

const buildStateSchema = (depth: number): z.ZodMiniType<Definition> =>
  z.object({
    id: shortText,
    type: shortText,
    order: z.number(),
    description: z.optional(shortText),
    initial: z.optional(shortText),
    meta: z.optional(z.object({ call: z.optional(shortText), callback: z.optional(shortText) })),
    on: z.record(shortText, z.array(transitionSchema)),
    states: z.record(shortText, depth > 0 ? buildStateSchema(depth - 1) : z.never()),
  });

const countStatesAndTransitions = ({ on, states }: Definition): number =>
  Object.values(states).reduce(
    (sum, state) => sum + countStatesAndTransitions(state),
    1 + Object.values(on).flat().length,
  );

/** The size of a chart is limited, because laying it out blocks the page. */
export const chartSchema = buildStateSchema(4).check(
  z.refine(
    (chart) => countStatesAndTransitions(chart) <= maxChartParts,
    `at most ${maxChartParts} states and transitions`,
  ),
  z.refine(({ states }) => Object.keys(states).length > 0, 'a chart with a state'),
);

export const stepSchema = z.object({
  number: nonNegative,
  /** Epoch milliseconds, within what a `Date` can hold. */
  at: nonNegative.check(z.lte(8.64e15)),
  event: z.object({
    type: shortText,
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
  /** The state that the event led to. */
  state: shortText,
  /** The transitions that the event triggered. */
  taken: z
    .array(z.object({ source: shortText, eventType: shortText, index: z.number() }))
    .check(z.maxLength(20)),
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

export const attemptSchema = z.object({
  id: shortText,
  ...tapSchema.shape,
  steps: z.array(stepSchema).check(z.minLength(1), z.maxLength(maxSteps)),
  outcome: z.optional(outcomeSchema),
});

export type Step = z.infer<typeof stepSchema>;

export type Attempt = z.infer<typeof attemptSchema> & {
  readonly chart: Definition;
  /** Whether more steps may come. */
  readonly isRunning: boolean;
};
