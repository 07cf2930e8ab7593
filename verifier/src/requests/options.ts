import type { Awaitable, HookCall } from '../runtime/hook-types.js';
import { hook } from '../runtime/option-fields.js';

/** Whom a request is for. */
export interface RequestHooks {
  /**
   * Turns a request's `user_id` into the id that `authenticateUser` gives. Return nothing where there is no
   * such user, or this enterprise may not ask them: that is error 3560.
   */
  findUser(
    call: HookCall & {
      readonly enterpriseId: string;
      readonly userId: string;
      readonly userType: 'userId' | 'mobile' | 'loginId';
    },
  ): Awaitable<string | undefined | null>;
}

export const requestOptions = {
  findUser: hook<RequestHooks['findUser']>(),
};
