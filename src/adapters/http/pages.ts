import { invalidReplyError, requirePass, type Send } from './transport.js';
import type { HistoryQuery } from './types.js';

interface Page {
  readonly notifications: unknown;
  readonly total: number;
  readonly serverTime: number;
  readonly version?: string;
  readonly next?: string;
}

// This is written by hand, because React Native's URLSearchParams is incomplete.
const buildQueryString = (query: object) =>
  Object.entries(query)
    .filter(([, value]) => value !== undefined && value !== null && value !== '')
    .map(([name, value]) => `${encodeURIComponent(name)}=${encodeURIComponent(value)}`)
    .join('&');

/** Reads the pages by cursor, so that no item is skipped if the list changes between two pages. */
export async function readPages(
  send: Send,
  path: string,
  query: HistoryQuery | undefined,
  signal: AbortSignal | undefined,
): Promise<{ items: unknown[]; total: number; serverTime: number; version: string | undefined }> {
  const wanted = Number(query?.recordCount) || Infinity;
  const items: unknown[] = [];
  let cursor = {};
  let version: string | undefined;
  for (;;) {
    const reply = await send({
      method: 'GET',
      path: `${path}?${buildQueryString({ ...query, ...cursor })}`,
      signal,
    });
    const page = requirePass<Page>(reply, 'total', 'serverTime');
    const { notifications, total, serverTime, next } = page;
    // The first page's version is kept, so that a change during paging is still noticed afterwards.
    version ??= page.version;
    if (!Array.isArray(notifications)) throw invalidReplyError(reply);
    items.push(...notifications);
    if (!next || notifications.length === 0 || items.length >= wanted)
      return { items, total, serverTime, version };
    cursor = { after: next, startIndex: 1, recordCount: wanted === Infinity ? 0 : wanted - items.length };
  }
}
