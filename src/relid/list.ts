import type { NotificationQuery } from '../adapters/types.js';
import type { StepUp } from '../engine/types.js';
import { toListItem } from './items.js';

/**
 * Fetches the `ResponseData` of `onGetNotifications`. Paging happens here, because the engine holds a single list,
 * and a request on an earlier page must stay answerable.
 */
export async function fetchList(
  stepUp: StepUp,
  query: NotificationQuery,
  { recordCount, startIndex }: { readonly recordCount: number; readonly startIndex: number },
): Promise<object> {
  const { notifications } = await stepUp.getNotifications(query);
  const page = notifications.slice(startIndex - 1, recordCount ? startIndex - 1 + recordCount : undefined);
  return {
    notifications: page.map(toListItem),
    start: `${startIndex}`,
    count: `${page.length}`,
    total: `${notifications.length}`,
  };
}
