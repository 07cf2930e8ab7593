import * as z from 'zod';
import type { Awaitable, HookCall } from '../runtime/hooks.js';
import { amount, hook } from '../runtime/option-fields.js';

/** Whom a request is for. */
export interface RequestHooks {
  /**
   * Mutex a request's `user_id` into the id that `authenticateUser` gives. Return nothing where there is no
   * such user, or this enterprise may not ask them: that is error 3560.
   */
  findUser(
    call: HookCall & {
      readonly enterpriseId: string;
      readonly userId: string;
      readonly userType: 'userId' | 'mobile' | 'loginId';
      /** The enterprise's, for its headers: the body has been read. */
      readonly request: Request;
    },
  ): Awaitable<string | undefined | null>;
}

/** How requests are made and kept. */
export interface RequestOptions {
  /** The length of the number for an action with `match_number`: 2 to 8. Default 3. */
  readonly numberDigits?: number | undefined;
  /**
   * Deletes a request, with its evidence, this many days after it ended, unless its callback is still to be
   * delivered. Without it they are kept.
   */
  readonly retentionDays?: number | undefined;
}

/** How much can be open at once. */
export interface RequestLimits {
  /** From one enterprise to one user. Default 20,000. */
  readonly pendingRequests?: number | undefined;
  /** Long polls at a time, for one user or for one request's status, on each instance. Default 50. */
  readonly concurrentWaits?: number | undefined;
  /** All the long polls on one instance. Past it, apps and banks poll. Default 10,000. */
  readonly totalWaits?: number | undefined;
}

export const requestLimits = {
  pendingRequests: amount.default(20_000),
  concurrentWaits: amount.default(50),
  totalWaits: amount.default(10_000),
};

export const requestOptions = {
  numberDigits: z.int().min(2).max(8).default(3),
  retentionDays: z.number().positive().max(100_000).optional(),
  findUser: hook<RequestHooks['findUser']>(),
};
