import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { VerifierClient } from 'stepup-engine/adapters/http';
import type { EnterpriseClient } from 'stepup-verifier/client';
import type { Sent, SentList } from '../shapes.js';
import type { Notebook } from './notebook.js';

interface Sources {
  readonly enterpriseId: string;
  readonly bank: EnterpriseClient;
  /** A real bank keeps the ids that it was given. This one borrows the phone's lists, which outlast a restart. */
  readonly phone: VerifierClient;
  readonly notebook: Notebook;
}

interface ListedItem {
  readonly notification_uuid: string;
  readonly create_ts_epoch: number;
  readonly body: readonly { readonly subject: string }[];
  readonly actions: readonly { readonly match_number?: boolean }[];
}

const shown = 12;
const longestWaitMs = 20_000;
const deliveryPollMs = 1000;

/** Nothing announces that a push or a callback has been delivered. */
const isDelivering = ({ record, heldBack }: Sent) =>
  record.callback_status === 'PENDING' ||
  (record.status === 'ACTIVE' && record.delivery_status !== 'NOTIFIED' && !heldBack);

async function list(
  { enterpriseId, bank, phone, notebook }: Sources,
  signal: AbortSignal,
): Promise<SentList> {
  const query = { recordCount: shown, enterpriseId };
  const { notifications } = await phone.server.getNotifications({ query, signal });
  const { history } = await phone.getHistory({ query, signal });
  const items = [...notifications, ...history] as ListedItem[];
  // One that is answered between the two calls is in both lists.
  const latest = [...new Map(items.map((item) => [item.notification_uuid, item])).values()]
    .sort((a, b) => b.create_ts_epoch - a.create_ts_epoch)
    .slice(0, shown);
  const sent = await Promise.all(
    latest.map(async ({ notification_uuid: id, body, actions }) => ({
      subject: body[0]?.subject ?? '',
      needsNumber: actions.some((action) => action.match_number),
      record: await bank.status(id, { signal }),
      ...notebook.read(id),
    })),
  );
  return { version: createHash('sha256').update(JSON.stringify(sent)).digest('base64url'), sent };
}

/** A long poll for the bank's pane: resolves once the list may differ from the version `since`. */
export async function nextSentList(
  sources: Sources,
  since: string | undefined,
  pageGone: AbortSignal,
): Promise<SentList> {
  const done = new AbortController();
  const signal = AbortSignal.any([pageGone, done.signal]);
  // Asked for before the list is read, so that a request which comes meanwhile is not missed.
  const news = sources.notebook.nextWrite(signal).catch(() => {});
  try {
    const current = await list(sources, signal);
    if (current.version !== since) return current;
    const ends = current.sent
      .filter(({ record }) => record.status === 'ACTIVE')
      .map(({ record }) => sources.bank.waitFor(record.notification_uuid, { signal }));
    const pause = current.sent.some(isDelivering) ? deliveryPollMs : longestWaitMs;
    await Promise.race([news, ...ends, sleep(pause, undefined, { signal })]);
    return await list(sources, signal);
  } finally {
    done.abort();
  }
}
