export type Awaitable<T> = T | Promise<T>;

/** What every hook but the two `authenticate…` gets. */
export interface HookCall {
  /** Aborted when the verifier stops waiting, after `limits.hookTimeoutMs`. */
  readonly signal: AbortSignal;
}

/** What a hook gets when a device asks. */
export interface UserCall extends HookCall {
  readonly userId: string;
  /** For its headers: the body has been read. */
  readonly request: Request;
}
