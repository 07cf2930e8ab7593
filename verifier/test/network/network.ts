import { setImmediate as nextTurn } from 'node:timers/promises';

export const calm = { answers: [{ arrivals: [10], reply: 10 }], others: [{ arrivals: [10], reply: 10 }] };

const lossNoticedAfterMs = 50;

/** Carries requests to `verifier.fetch` on a manual clock, and keeps each delivery with the verifier's reply. */
export function createNetwork(verifier, clock) {
  const deliveries = [];
  const working = new Set();
  const polls = new AbortController();
  let sentCount = 0;
  let travelling = 0;

  function deliver(packet, url, init, onReply) {
    const delivery = { ...packet, at: clock.now() };
    deliveries.push(delivery);
    const work = verifier
      .fetch(new Request(url, { ...init, signal: polls.signal }))
      .then(async (response) => {
        const text = await response.text();
        Object.assign(delivery, { status: response.status, reply: JSON.parse(text) });
        working.delete(work);
        onReply(() => new Response(text, response));
      });
    // A long poll is held until something else happens.
    if (packet.step !== 'changes') working.add(work);
  }

  /** `sender` says whose request it is. An abort ends the wait, but calls back no copy that is on its way. */
  const send = (sender, url, { signal, ...init }, weather) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', () => reject(signal.reason));
      const step = new URL(url).pathname.split('/').at(-1);
      const fates = step === 'answer' ? weather.answers : weather.others;
      const { arrivals, reply } = fates[0];
      fates.push(fates.shift());

      const packet = { ...sender, step, serial: sentCount++, body: JSON.parse(init.body ?? '{}') };
      for (const [copy, delay] of arrivals.entries()) {
        const isAwaited = copy === arrivals.length - 1 && typeof reply === 'number';
        travelling += 1;
        clock.setTimeout(() => {
          travelling -= 1;
          deliver(packet, url, init, (make) => isAwaited && clock.setTimeout(() => resolve(make()), reply));
        }, delay);
      }
      if (reply === 'reset')
        clock.setTimeout(() => reject(new TypeError('fetch failed')), lossNoticedAfterMs);
      if (reply === 'gateway-timeout')
        clock.setTimeout(
          () => resolve(new Response('<h1>Timeout</h1>', { status: 504 })),
          lossNoticedAfterMs,
        );
    });

  async function settle() {
    do {
      await Promise.all(working);
      await nextTurn();
    } while (working.size > 0);
  }

  return {
    deliveries,
    send,
    isEmpty: () => travelling === 0,
    /** Moves time on. The verifier and the engines finish what each moment brings before the next comes. */
    async pass(milliseconds) {
      const until = clock.now() + milliseconds;
      await settle();
      while (clock.now() + clock.timers()[0] <= until) {
        clock.advance(clock.timers()[0]);
        await settle();
      }
      clock.advance(until - clock.now());
    },
    close: () => polls.abort(),
  };
}
