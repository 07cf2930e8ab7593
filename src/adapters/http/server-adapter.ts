import type { ServerAdapter } from '../types.js';
import { createAnswerCalls } from './answers.js';
import type { Connection } from './connection.js';
import { readPages } from './pages.js';
import { resultOf } from './transport.js';

export function createServerAdapter(connection: Connection): ServerAdapter {
  const { send } = connection;
  return {
    async getNotifications({ query, signal }) {
      const { items, total, serverTime, version } = await readPages(send, '/notifications', query, signal);
      return { notifications: items, total, serverTime, ...(version && { version }) };
    },

    async waitForChange({ version, waitMs, signal }) {
      const path = `/changes?since=${encodeURIComponent(version)}&waitMs=${Math.floor(waitMs)}`;
      return resultOf<{ changed: boolean }>(await send({ method: 'GET', path, signal }), 'changed').changed;
    },

    ...createAnswerCalls(connection),
  };
}
