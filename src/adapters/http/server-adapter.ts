import type { ServerAdapter } from '../types.js';
import { createAnswerCalls } from './answers.js';
import type { Connection } from './connection.js';
import { readPages } from './pages.js';
import { waitAmongTabs } from './tabs.js';
import { resultOf } from './transport.js';

export function createServerAdapter(connection: Connection): ServerAdapter {
  const { send } = connection;
  return {
    async getNotifications({ query, isWatch, signal }) {
      // The mark is for the host's session middleware. As a header, it would be missing from a host's CORS list.
      const marked = { ...query, watch: isWatch ? 1 : undefined };
      const { items, total, serverTime, version } = await readPages(send, '/notifications', marked, signal);
      return { notifications: items, total, serverTime, ...(version && { version }) };
    },

    waitForChange({ version, waitMs, signal }) {
      const ask = async (maxMs: number) => {
        const path = `/changes?since=${encodeURIComponent(version)}&waitMs=${Math.floor(maxMs)}`;
        return resultOf<{ changed: boolean }>(await send({ method: 'GET', path, signal }), 'changed').changed;
      };
      return waitAmongTabs(ask, waitMs, signal);
    },

    ...createAnswerCalls(connection),
  };
}
