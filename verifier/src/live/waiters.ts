import { Problem } from '../runtime/refusals.js';

/** What the database last said of a topic. */
export interface TopicState {
  readonly version: string;
  /** When an expiry will change it, with no write. */
  readonly until: number;
}

interface Topic {
  state: TopicState | undefined;
  /** Whether a change may have gone unseen, so that `state` must not be relied on. */
  isUnreliable: boolean;
  /** Calls that wait for a read. */
  reading: number;
  /** The calls that wait for a change. Each has seen `state.version`. */
  waiting: readonly ((hasChanged: boolean) => void)[];
  leftAt: number;
}

type ReadTopics = (keys: readonly string[]) => Promise<ReadonlyMap<string, TopicState>>;

/** How long a topic outlives its last caller, so that one who asks again costs no query. */
const lingerMs = 10_000;
export const retryWaitAfterMs = 5000;

/** Calls that wait for topics to change. Reads run one at a time, each for all the topics that need one. */
export class Waiters {
  readonly #topics = new Map<string, Topic>();
  readonly #read: ReadTopics;
  readonly #absent: TopicState;
  readonly #maxCallers: number;
  #nextRead: { readonly keys: Set<string>; readonly done: Promise<void> } | undefined;
  #lastRead: Promise<void> = Promise.resolve();
  #callers = 0;
  #isClosed = false;

  /** `absent` is the state of a topic that `read` leaves out. */
  constructor(read: ReadTopics, absent: TopicState, maxCallers: number) {
    this.#read = read;
    this.#absent = absent;
    this.#maxCallers = maxCallers;
  }

  /** How many calls wait, over all topics. */
  get callers(): number {
    return this.#callers;
  }

  get isEmpty(): boolean {
    return this.#topics.size === 0;
  }

  /** Resolves true once the version is not `since`, and false when the time is up or the caller has gone. */
  async wait(key: string, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    const topic = this.#topics.get(key) ?? {
      state: undefined,
      isUnreliable: true,
      reading: 0,
      waiting: [],
      leftAt: 0,
    };
    this.#topics.set(key, topic);
    if (countCallers(topic) >= this.#maxCallers) {
      const message = `The limit is ${this.#maxCallers} waits at a time.`;
      throw new Problem('rate-limited', message, retryWaitAfterMs);
    }
    topic.reading += 1;
    this.#callers += 1;
    try {
      // The caller may know of a newer version than this instance does, so only the database can say "changed".
      if (waitMs === 0 || isStale(topic) || topic.state?.version !== since) await this.#refresh(key);
      if (topic.state?.version !== since) return true;
      // Not awaited, so that thousands of idle calls do not each hold this frame.
      return waitMs > 0 && !signal.aborted && !this.#isClosed && this.#suspend(topic, waitMs, signal);
    } finally {
      topic.reading -= 1;
      this.#callers -= 1;
      topic.leftAt = performance.now();
    }
  }

  /** Reads these topics again, where anybody waits for them. After a failure they stay unreliable, and `sweep` tries again. */
  recheck(keys: Iterable<string> = this.#topics.keys()): void {
    for (const key of keys) if (this.#topics.has(key)) this.#refresh(key);
  }

  /** While the database is unreachable, a new call should fail rather than be told that nothing changed. */
  invalidateAll(): void {
    for (const topic of this.#topics.values()) topic.isUnreliable = true;
  }

  /** Forgets the topics that nobody came back to, and rechecks those that are stale. */
  sweep(): void {
    const [forgetBefore, now] = [performance.now() - lingerMs, Date.now()];
    for (const [key, topic] of this.#topics) {
      if (countCallers(topic) === 0 && topic.leftAt < forgetBefore) this.#topics.delete(key);
      else if (countCallers(topic) > 0 && topic.state && isStale(topic, now)) this.#refresh(key);
    }
  }

  /** Releases every call. Resolves when no read is running. */
  close(): Promise<void> {
    this.#isClosed = true;
    for (const { waiting } of this.#topics.values()) for (const release of waiting) release(false);
    return this.#lastRead;
  }

  #suspend(topic: Topic, waitMs: number, signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const release = (hasChanged: boolean) => {
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
        topic.waiting = topic.waiting.filter((other) => other !== release);
        topic.leftAt = performance.now();
        this.#callers -= 1;
        resolve(hasChanged);
      };
      const giveUp = () => release(false);
      const timer = setTimeout(giveUp, waitMs);
      signal.addEventListener('abort', giveUp);
      topic.waiting = topic.waiting.concat(release);
      this.#callers += 1;
    });
  }

  /** Resolves after a read that began later than this call. */
  #refresh(key: string): Promise<void> {
    if (!this.#nextRead) {
      const keys = new Set<string>();
      const done = this.#lastRead.then(() => {
        this.#nextRead = undefined;
        return this.#update([...keys]);
      });
      this.#nextRead = { keys, done };
      this.#lastRead = done.catch(() => this.invalidateAll());
    }
    this.#nextRead.keys.add(key);
    return this.#nextRead.done;
  }

  async #update(keys: readonly string[]): Promise<void> {
    const states = await this.#read(keys);
    for (const key of keys) {
      const [topic, state] = [this.#topics.get(key), states.get(key) ?? this.#absent];
      if (!topic) continue;
      if (state.version !== topic.state?.version) for (const release of topic.waiting) release(true);
      topic.state = state;
      topic.isUnreliable = false;
    }
  }
}

const countCallers = ({ reading, waiting }: Topic) => reading + waiting.length;
const isStale = ({ state, isUnreliable }: Topic, now = Date.now()) =>
  isUnreliable || !state || state.until <= now;
