import * as z from 'zod';
import { limits } from '../engine.js';

export const count = z
  .string()
  .regex(/^\d{1,15}$/, 'expected a whole number, 0 or more')
  .transform(Number);
const filter = z.string().max(limits.name);
const [day, instant] = [z.iso.date(), z.iso.datetime({ offset: true })];

/** A bare day is a whole UTC day, from `timeOfDay`. A time without a zone is refused, never guessed. */
const time = (timeOfDay: string) =>
  z
    .string()
    .transform((text) => {
      if (/^\d{12,15}$/.test(text)) return Number(text);
      const iso = day.safeParse(text).success ? `${text}T${timeOfDay}Z` : text.replace(/ ?UTC$/, 'Z');
      return instant.safeParse(iso).success ? Date.parse(iso) : undefined;
    })
    .pipe(
      z.number(
        'expected a day (2026-02-11), a time with its zone (2026-02-11T09:20:00Z) or epoch milliseconds',
      ),
    );

const list = z.object({
  recordCount: count.optional(),
  startIndex: count.optional(),
  after: filter.optional(),
  enterpriseId: filter.optional(),
  startDate: time('00:00:00').optional(),
  endDate: time('23:59:59.999').optional(),
});

export const queries = {
  list,
  history: list.extend({
    status: z
      .string()
      .toUpperCase()
      .pipe(z.enum(['ACTIVE', 'UPDATED', 'EXPIRED', 'CANCELLED']))
      .optional(),
    action: filter.optional(),
    keyword: filter.optional(),
    deviceId: filter.optional(),
  }),
};
