import { defaultTimeouts } from '../machines/parts/tap.js';
import { StepUpError } from '../protocol/error.js';
import { toHistoryItem } from './items.js';
import type { RdnaClientOptions, RdnaHistoryQuery } from './types.js';

/** Fetches the `ResponseData` of `onGetNotificationsHistory`. It times out even if `getHistory` ignores its signal. */
export async function fetchHistory(
  getHistory: NonNullable<RdnaClientOptions['getHistory']>,
  query: RdnaHistoryQuery,
): Promise<object> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const error = new StepUpError('no-reply', `getHistory gave no reply in ${defaultTimeouts.network} ms.`);
    timer = setTimeout(() => reject(error), defaultTimeouts.network);
  });
  try {
    const reply = await Promise.race([getHistory({ query, signal: controller.signal }), timeout]);
    if (!Array.isArray(reply?.history))
      throw new StepUpError('invalid-reply', 'getHistory must resolve { history: [...] }.');
    return { total_count: reply.total ?? reply.history.length, history: reply.history.map(toHistoryItem) };
  } finally {
    clearTimeout(timer);
    controller.abort();
  }
}
