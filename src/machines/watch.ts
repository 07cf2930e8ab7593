import { assign, type DoneActorEvent, fromPromise, setup } from 'xstate';

/**
 * All that the chart learns from a request. Each result has a guard of the same name, and `false` matches none.
 * `changed`: the list has a new version, or the long poll says so. `held`: the long poll ended without a change, after
 * at least half of its time. `cannotWait`: the list has no version, or the server has no long poll.
 */
export type WatchResult = 'unauthenticated' | 'offline' | 'cannotWait' | 'changed' | 'held' | false;

/** Makes the requests, and keeps lists, versions and errors from the chart. Its methods never reject. */
export interface WatchGateway {
  list(): Promise<WatchResult>;
  waitForChange(): Promise<WatchResult>;
}

interface WatchContext {
  readonly gateway: WatchGateway;
  /** The pauses since the server last behaved. Each doubles the next. */
  readonly backOffs: number;
  /** 401s have their own count, so that the first is retried within a second even after many network failures. */
  readonly signOuts: number;
}

/** Jitter takes off up to half, so that apps which lost the server together do not return together. */
const backOff = (count: number, maxMs: number) =>
  Math.min(1000 * 2 ** count, maxMs) * (1 - Math.random() / 2);

const unlessItCannotWait = [
  { guard: 'unauthenticated', target: 'unauthenticated' },
  { guard: 'offline', target: 'offline' },
  { guard: 'cannotWait', target: 'polling', actions: 'resetBackOff' },
] as const;

/** Keeps the list current until its actor is stopped. */
export const watch = setup({
  types: {} as { context: WatchContext; input: WatchGateway; events: DoneActorEvent<WatchResult> },
  actors: {
    list: fromPromise<WatchResult, WatchGateway>(({ input }) => input.list()),
    waitForChange: fromPromise<WatchResult, WatchGateway>(({ input }) => input.waitForChange()),
  },
  guards: {
    unauthenticated: ({ event }) => event.output === 'unauthenticated',
    offline: ({ event }) => event.output === 'offline',
    cannotWait: ({ event }) => event.output === 'cannotWait',
    changed: ({ event }) => event.output === 'changed',
    held: ({ event }) => event.output === 'held',
  },
  actions: {
    countBackOff: assign({ backOffs: ({ context }) => context.backOffs + 1 }),
    countSignOut: assign({ signOuts: ({ context }) => context.signOuts + 1 }),
    resetBackOff: assign({ backOffs: 0 }),
    resetSignOut: assign({ signOuts: 0 }),
  },
  delays: {
    polling: () => backOff(Infinity, 5000),
    backingOff: ({ context }) => backOff(context.backOffs, 5000),
    offline: ({ context }) => backOff(context.backOffs, 30_000),
    unauthenticated: ({ context }) => backOff(context.signOuts, 120_000),
  },
}).createMachine({
  id: 'watch',
  context: ({ input }) => ({ gateway: input, backOffs: 0, signOuts: 0 }),
  initial: 'listing',
  states: {
    listing: {
      description: 'Asks for the list',
      invoke: {
        src: 'list',
        input: ({ context }) => context.gateway,
        onDone: [...unlessItCannotWait, { target: 'waiting' }],
      },
    },

    relisting: {
      description: 'Asks for the list again',
      invoke: {
        src: 'list',
        input: ({ context }) => context.gateway,
        onDone: [
          ...unlessItCannotWait,
          // A server that claims a change that is none must not cause a busy loop.
          { guard: 'changed', target: 'waiting', actions: 'resetBackOff' },
          { target: 'backingOff' },
        ],
      },
    },

    waiting: {
      description: 'Waits for the server',
      entry: 'resetSignOut',
      invoke: {
        src: 'waitForChange',
        input: ({ context }) => context.gateway,
        onDone: [
          { guard: 'changed', target: 'relisting' },
          // Nor must one that says "no change" without holding the request.
          { guard: 'held', reenter: true, target: 'waiting', actions: 'resetBackOff' },
          { target: 'backingOff' },
        ],
      },
    },

    polling: { description: 'The server cannot wait', entry: 'resetSignOut', after: { polling: 'listing' } },
    backingOff: { description: 'The wait failed', exit: 'countBackOff', after: { backingOff: 'listing' } },
    offline: { description: 'The list failed', exit: 'countBackOff', after: { offline: 'listing' } },
    unauthenticated: {
      description: 'The session ended',
      exit: 'countSignOut',
      after: { unauthenticated: 'listing' },
    },
  },
});
