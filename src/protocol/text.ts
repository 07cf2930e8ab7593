import * as z from 'zod/mini';
import { limits } from './limits.js';

/** Builds a schema for text of up to `maxLength` characters, which may be empty. */
export const optionalText = (maxLength: number) =>
  z.string('text').check(
    z.refine((value) => value.length <= maxLength, {
      error: `up to ${maxLength} characters`,
      abort: true,
      params: { code: 'too-large' },
    }),
  );

/** Builds a schema for text of up to `maxLength` characters that is not blank. The text is never trimmed. */
export const text = (maxLength: number) =>
  optionalText(maxLength).check(z.refine((value) => /\S/.test(value), 'text that is not blank'));

/** An id, label, action or language. A notification is read field by field: `z.object` would add 1.2 kB to every app. */
export const nameSchema = text(limits.name);
