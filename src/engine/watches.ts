import { type Actor, createActor } from 'xstate';
import type { NotificationQuery } from '../adapters/types.js';
import { watch as watchChart } from '../machines/watch.js';
import type { Inbox } from './inbox.js';
import type { Settings } from './options.js';
import { ServerCalls } from './server-calls.js';
import type { WatchStatus } from './types.js';
import { createWatchGateway } from './watch-gateway.js';

interface Watch {
  readonly query: NotificationQuery | undefined;
  /** Its previous list. */
  previousList?: ReadonlyMap<string, unknown>;
}

interface Hooks {
  /** `isGone` tells whether a notification that is missing from the list has certainly ended. */
  onList(isGone: (id: string) => boolean): void;
  onStatus(): void;
}

/** The active watches. They share one running chart, which uses the query of the latest watch. */
export class Watches {
  readonly #settings: Settings;
  readonly #inbox: Inbox;
  readonly #hooks: Hooks;
  #all: readonly Watch[] = [];
  #actor: Actor<typeof watchChart> | undefined;
  /** The chart cannot hold this: it outlasts a restart, and must be `live` in the snapshot that shows a new list. */
  #connection: Exclude<WatchStatus, 'unauthenticated'> | undefined;

  constructor(settings: Settings, inbox: Inbox, hooks: Hooks) {
    this.#settings = settings;
    this.#inbox = inbox;
    this.#hooks = hooks;
  }

  /** Only the inbox knows whether the session has ended, because it also sees the app's own list requests. */
  get status(): WatchStatus | undefined {
    const connection = this.#connection;
    return connection && connection !== 'offline' && this.#inbox.isSignedOut ? 'unauthenticated' : connection;
  }

  add(query: NotificationQuery | undefined): () => void {
    const watch = { query };
    const change = (all: readonly Watch[]) => {
      this.restart(all);
      this.#hooks.onStatus();
    };
    change([watch, ...this.#all]);
    return () => {
      if (this.#all.includes(watch)) change(this.#all.filter((other) => other !== watch));
    };
  }

  restart(all = this.#all): void {
    const [latest] = all;
    this.#actor?.stop();
    this.#all = all;
    this.#connection = latest && (this.#connection ?? 'connecting');
    if (!latest) return;
    const { clock, inspect } = this.#settings;
    const calls = new ServerCalls(this.#settings);
    const input = createWatchGateway(this.#settings, calls, () => this.#list(calls, latest));
    const actor = createActor(watchChart, { input, clock, ...(inspect && { inspect }) });
    // An inspector is told about the actor during its creation, and may already have stopped or replaced the watch.
    if (this.#all !== all) return;
    this.#actor = actor;
    actor.subscribe({
      next: ({ value }) => {
        const { status } = this;
        if (value === 'offline') this.#connection &&= value;
        if (value === 'unauthenticated') this.#connection &&= 'live';
        if (status !== this.status) this.#hooks.onStatus();
      },
      complete: () => calls.abortAll(),
    });
    actor.start();
  }

  #list(calls: ServerCalls, watch: Watch) {
    const { query, previousList } = watch;
    return this.#inbox.refresh(calls, { query, isWatch: true }, (reply) => {
      // On a paged list, a missing request may only have moved to another page.
      const isPage =
        Number(query?.startIndex) > 1 || reply.notifications.length >= (query?.recordCount || Infinity);
      this.#connection = 'live';
      watch.previousList = this.#inbox.byId;
      this.#hooks.onList((id) => !query || (!isPage && previousList?.has(id) === true));
      return reply;
    });
  }
}
