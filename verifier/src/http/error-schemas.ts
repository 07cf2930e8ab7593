import * as z from 'zod';
import { problems, rvnStatuses } from '../runtime/refusals.js';

// The bodies that replies.ts gives to a request that failed, for openapi.json.

const message = z.string().min(1);
const retryAfterMs = z.int().optional();

const refusal = z.object({
  ok: z.literal(false),
  reason: z.enum([
    'wrong-password',
    'attempts-exhausted',
    'password-expired',
    'not-verified',
    'locked-out',
    'not-enrolled',
    'unsupported',
    'liveness-failed',
    'face-mismatch',
    'expired',
    'already-answered',
    'refused',
  ]),
  message,
  detail: message.optional().describe('A short code that narrows the reason.'),
  attemptsLeft: z.int().optional(),
  retryAfterMs,
});

const fault = z.object({
  code: z.string(),
  path: z.array(z.union([z.string(), z.int()])),
  message: z.string(),
  errorCode: z.int().optional(),
  line: z.int().optional(),
  column: z.int().optional(),
});

const errorCodes = [
  ...Object.keys(rvnStatuses).map(Number),
  ...Object.values(problems).map(({ errorCode }) => errorCode),
];

const rvnError = z.object({
  response_code: z.literal(1),
  error_code: z.literal([...new Set(errorCodes)].sort()).meta({ type: 'integer' }),
  error_message: message,
  error_msg: z.string().describe('The same text.'),
  errors: z.array(fault).optional().describe('The first 50 faults.'),
});

export const errorReplies = {
  Refusal: { description: 'A verdict: no, and no answer was recorded.', schema: refusal },
  Problem: {
    description:
      'No verdict: 400 invalid-request, 401 unauthenticated, 404 unknown-path, 413 too-large, 429 rate-limited (with Retry-After), 500 internal, 503 unavailable.',
    schema: z.object({ error: z.enum(Object.keys(problems)), message, retryAfterMs }),
  },
  RvnError: {
    description:
      '400 with 2607, 3502 or 3628; 401 or 403 with 3527; 404 with 2600, 3558 or 3560; 409 with 3620; 410 with 3565; 413 with 2607; 429 with 9429; 500 or 503 with 2699.',
    schema: rvnError,
  },
};
