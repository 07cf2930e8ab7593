import { assign, fromPromise, setup } from 'xstate';
import type { EnrolledCredential, HistoryList } from '../adapters/http/types.js';
import type { SetUpPart } from '../adapters/set-up/types.js';
import type { Refusal } from '../adapters/types.js';
import type { Notification } from '../protocol/notification.js';
import type { Texts } from './languages/types.js';
import type { Tone } from './view.js';

/** How something other than an answer ended. It holds no final text, because the language may change. */
export interface Result {
  readonly tone: Tone;
  readonly title: keyof Texts;
  readonly text?: keyof Texts;
  readonly refusal?: Refusal | undefined;
}

/** What the pages show. */
export interface PageData {
  readonly notification?: Notification | undefined;
  readonly action?: string | undefined;
  readonly credentials?: readonly EnrolledCredential[] | undefined;
  readonly credential?: EnrolledCredential | undefined;
  readonly history?: HistoryList | undefined;
  readonly missing?: readonly SetUpPart[] | undefined;
  /** The part that is being enrolled. */
  readonly part?: SetUpPart | undefined;
  /** Why the last set-up did not finish. */
  readonly refusal?: Refusal | undefined;
  /** Whether that set-up was approved, and so can be resumed without a code. */
  readonly isApproved?: boolean | undefined;
  readonly result?: Result | undefined;
}

/** A call that a page waits for. Leaving the page aborts it. A failure resolves a `result`, so it never rejects. */
export type Task = (signal: AbortSignal) => Promise<PageData>;

export interface NavigationEvent {
  readonly type:
    | 'home'
    | 'connected'
    | 'signedOut'
    | 'number'
    | 'report'
    | 'devices'
    | 'remove'
    | 'history'
    | 'setUp'
    | 'confirm'
    | 'progress'
    | 'result';
  readonly data?: PageData;
  readonly task?: Task | undefined;
}

type Context = PageData & { readonly checkSetUp: Task };

/** A state that runs the task of the event that led to it. */
const running = (target: string) =>
  ({
    invoke: {
      src: 'task',
      input: ({ event }: { event: NavigationEvent }) => event.task,
      onDone: [
        { guard: 'hasResult', target: 'result', actions: 'storeOutput' },
        { target, actions: 'storeOutput' },
      ],
    },
  }) as const;

const readOutput = (event: object) => (event as { output: PageData }).output;

/** Which page is open while no attempt is in progress. The `home` states show an outcome, or else the list. */
export const navigation = setup({
  types: {} as { input: Task; context: Context; events: NavigationEvent },
  actors: {
    task: fromPromise<PageData, Task | undefined>(async ({ input, signal }) => input?.(signal) ?? {}),
  },
  guards: { hasResult: ({ event }) => readOutput(event).result !== undefined },
  actions: {
    store: assign(({ event }) => ({ ...event.data })),
    storeOutput: assign(({ event }) => readOutput(event)),
    forgetPages: assign({
      notification: undefined,
      credentials: undefined,
      credential: undefined,
      history: undefined,
      refusal: undefined,
      isApproved: undefined,
      result: undefined,
    }),
  },
}).createMachine({
  id: 'navigation',
  context: ({ input }) => ({ checkSetUp: input }),
  on: {
    home: '.requests',
    signedOut: '.disconnected',
    number: { target: '.number', actions: 'store' },
    report: { target: '.report', actions: 'store' },
    devices: '.loadingDevices',
    history: '.loadingHistory',
    setUp: { target: '.checkingSetUp', actions: 'forgetPages' },
    result: { target: '.result', actions: 'store' },
  },
  initial: 'disconnected',
  states: {
    disconnected: {
      tags: 'home',
      entry: ['forgetPages', assign({ missing: undefined })],
      on: { connected: 'requests' },
    },
    requests: {
      tags: 'home',
      entry: 'forgetPages',
      invoke: {
        src: 'task',
        input: ({ context }: { context: Context }) => context.checkSetUp,
        onDone: { actions: 'storeOutput' },
      },
      on: { connected: { target: 'requests', reenter: true } },
    },
    number: {},
    report: { on: { confirm: 'reporting' } },
    reporting: running('result'),
    loadingDevices: running('devices'),
    devices: { on: { remove: { target: 'remove', actions: 'store' } } },
    remove: { on: { confirm: 'removing' } },
    removing: running('devices'),
    loadingHistory: running('history'),
    history: {},
    checkingSetUp: running('setUp'),
    setUp: { on: { confirm: { target: 'settingUp', actions: assign({ part: undefined }) } } },
    // A set-up that failed returns to its form, from which it can be resumed.
    settingUp: { ...running('setUp'), on: { progress: { actions: 'store' } } },
    result: {},
  },
});
