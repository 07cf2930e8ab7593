import * as z from 'zod';
import { describePath, type Path } from '../engine.js';

/** The options that a set of schemas describes, once they are checked and have their defaults. */
export type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export const [second, minute, hour] = [1000, 60_000, 3_600_000];

export const isFunction = (value: unknown) => typeof value === 'function';

export const hook = <Hook>() => z.custom<NonNullable<Hook>>(isFunction, 'expected a function');

// The upper bound is the longest wait that a timer can hold.
export const amount = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);

export const originRule = 'expected an origin such as "https://bank.example", with no path or wildcard';

const isOrigin = (text: string) =>
  /^https?:\/\/[^*]+$/i.test(text) && URL.canParse(text) && new URL(text).href === `${new URL(text).origin}/`;

export const origin = z
  .string()
  .refine(isOrigin, originRule)
  .transform((text) => new URL(text).origin);

/** Names each faulty field and what would be right. It quotes no value, since one may be a secret. */
export const describeIssues = ({ issues }: z.ZodError, root: Path = []): string =>
  issues
    .slice(0, 10)
    .map(({ path, message }) => `${describePath([...root, ...(path as Path)])}: ${message.slice(0, 200)}.`)
    .join(' ');
