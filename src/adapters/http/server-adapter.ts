import type { ServerAdapter } from '../types.js';
import { createAnswerCalls } from './answers.js';
import type { Connection } from './connection.js';
import { readPages } from './pages.js';
import { waitForChangeAcrossTabs } from './tabs.js';
import { requirePass } from './transport.js';

export function createServerAdapter(connection: Connection): ServerAdapter {
  const { send } = connection;
  return {
    async getNotifications({ query, isWatch, signal }) {
      // `watch` lets the host's session middleware tell polling from activity. A header would break the host's CORS
      // list.
      const markedQuery = { ...query, watch: isWatch ? 1 : undefined };
      const { items, total, serverTime, version } = await readPages(
        send,
        '/notifications',
        markedQuery,
        signal,
      );
      return { notifications: items, total, serverTime, ...(version && { version }) };
    },

    waitForChange({ version, waitMs, signal }) {
      const poll = async (maxMs: number) => {
        const path = `/changes?since=${encodeURIComponent(version)}&waitMs=${Math.floor(maxMs)}`;
        return requirePass<{ changed: boolean }>(await send({ method: 'GET', path, signal }), 'changed')
          .changed;
      };
      return waitForChangeAcrossTabs(poll, waitMs, signal);
    },

    ...createAnswerCalls(connection),
  };
}
