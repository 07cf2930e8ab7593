import * as z from 'zod/mini';
import { limits } from './limits.js';

/** A schema for text of up to `most` characters, which may be empty. */
export const optionalText = (maxLength: number) =>
  z.string('text').check(
    z.refine((value) => value.length <= maxLength, {
      error: `up to ${maxLength} characters`,
      abort: true,
      params: { code: 'too-large' },
    }),
  );

/** A schema for text of up to `most` characters that says something. It is never trimmed. */
export const text = (maxLength: number) =>
  optionalText(maxLength).check(z.refine((value) => /\S/.test(value), 'text that is not blank'));

/** An id, label, action or language. A notification is read field by field: `z.object` would add 1.2 kB to every app. */
export const nameSchema = text(limits.name);
