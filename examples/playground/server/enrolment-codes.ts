import { randomInt } from 'node:crypto';

const lifetimeMs = 10 * 60_000;

/** Issues the one-time codes with which the bank approves an enrolment. The verifier limits wrong guesses. */
export function createEnrolmentCodes() {
  const validCodes = new Set<string>();
  return {
    issue(): string {
      const code = String(randomInt(100_000, 1_000_000));
      validCodes.add(code);
      setTimeout(() => validCodes.delete(code), lifetimeMs).unref();
      return code;
    },
    redeem: (code: string | undefined) => code !== undefined && validCodes.delete(code),
  };
}

export type EnrolmentCodes = ReturnType<typeof createEnrolmentCodes>;
