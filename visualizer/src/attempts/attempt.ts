import * as z from 'zod/mini';
import { type Definition, displayText, limits } from '../engine.js';

// What the page keeps of an attempt. Whatever comes over the wire or from a file passes through these
// schemas, which drop every field that they do not name, and make each text safe to draw.

export const mostAttempts = 200;
export const mostSteps = 200;
const mostChartParts = 150;

// Roomy enough for any label or id that the engine accepts.
const text = z.string().check(z.maxLength(limits.name), z.overwrite(displayText));
const name = z.string().check(z.maxLength(200), z.overwrite(displayText));
const count = z.number().check(z.gte(0));
const optionalCount = z.optional(z.number());

const transition = z.object({
  target: z.optional(name),
  cond: z.optional(name),
  actions: z.array(name).check(z.maxLength(20)),
  description: z.optional(name),
});

const stateSchema = (depth: number): z.ZodMiniType<Definition> =>
  z.object({
    id: name,
    type: name,
    order: z.number(),
    description: z.optional(name),
    initial: z.optional(name),
    meta: z.optional(z.object({ call: z.optional(name), callback: z.optional(name) })),
    on: z.record(name, z.array(transition)),
    states: z.record(name, depth > 0 ? stateSchema(depth - 1) : z.never()),
  });

const partsOf = ({ on, states }: Definition): number =>
  Object.values(states).reduce((sum, state) => sum + partsOf(state), 1 + Object.values(on).flat().length);

/** Bounded, because a layout blocks the page while it runs. */
export const chartSchema = stateSchema(4).check(
  z.refine((chart) => partsOf(chart) <= mostChartParts, `at most ${mostChartParts} states and transitions`),
  z.refine(({ states }) => Object.keys(states).length > 0, 'a chart with a state'),
);

export const stepSchema = z.object({
  number: count,
  /** Epoch milliseconds, within what a `Date` can hold. */
  at: count.check(z.lte(8.64e15)),
  event: z.object({
    type: name,
    confirm: z.optional(z.boolean()),
    camera: z.optional(name),
    data: z.optional(
      z.object({
        ok: z.optional(z.boolean()),
        reason: z.optional(name),
        attemptsLeft: optionalCount,
        retryAfterMs: optionalCount,
      }),
    ),
  }),
  /** The state that the event led to. */
  state: name,
  taken: z.array(z.object({ source: name, eventType: name, index: z.number() })).check(z.maxLength(20)),
  attemptsLeft: optionalCount,
  sends: optionalCount,
});

export const tapSchema = z.object({
  notificationId: text,
  action: text,
  label: text,
  authlevel: z.literal([0, 1, 2, 3, 4]),
});

export const outcomeSchema = z.object({
  status: name,
  reason: z.optional(name),
  detail: z.optional(name),
  retryAfterMs: optionalCount,
});

export const attemptSchema = z.object({
  id: name,
  ...tapSchema.shape,
  steps: z.array(stepSchema).check(z.minLength(1), z.maxLength(mostSteps)),
  outcome: z.optional(outcomeSchema),
});

export type Step = z.infer<typeof stepSchema>;

export type Attempt = z.infer<typeof attemptSchema> & {
  readonly chart: Definition;
  /** Whether more steps may come. */
  readonly isRunning: boolean;
};
