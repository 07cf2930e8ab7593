import type { NotificationQuery } from '../adapters/types.js';
import type { Inbox } from './inbox.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import type { WatchStatus } from './types.js';
import { startWatchLoop } from './watch-loop.js';

interface Watch {
  readonly query: NotificationQuery | undefined;
  /** Its previous list. */
  seen?: ReadonlyMap<string, unknown>;
}

interface Hooks {
  /** `isGone` tells whether a notification that the list lacks has surely ended. */
  onList(isGone: (id: string) => boolean): void;
  onStatus(): void;
}

/** Everybody who is watching. They share one loop, which runs on the query of the latest. */
export class Watches {
  status: WatchStatus | undefined;
  readonly #settings: Settings;
  readonly #inbox: Inbox;
  readonly #hooks: Hooks;
  #all: readonly Watch[] = [];
  #stop: (() => void) | undefined;

  constructor(settings: Settings, inbox: Inbox, hooks: Hooks) {
    this.#settings = settings;
    this.#inbox = inbox;
    this.#hooks = hooks;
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
    this.#stop?.();
    this.#all = all;
    this.status = latest && (this.status ?? 'connecting');
    this.#stop =
      latest &&
      startWatchLoop(
        this.#settings,
        (calls) => this.#list(calls, latest),
        (status) => {
          if (status === this.status) return;
          this.status = status;
          this.#hooks.onStatus();
        },
      );
  }

  #list(calls: ServerCalls, watch: Watch) {
    const { query, seen } = watch;
    return this.#inbox.refresh(calls, query, (reply) => {
      // A request also leaves one page of a list when a newer one takes its place.
      const isPage =
        Number(query?.startIndex) > 1 || reply.notifications.length >= (query?.recordCount || Infinity);
      this.status = 'live';
      watch.seen = this.#inbox.byId;
      this.#hooks.onList((id) => !query || (!isPage && seen?.has(id) === true));
      return reply;
    });
  }
}
