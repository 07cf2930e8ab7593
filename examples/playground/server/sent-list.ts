import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { VerifierClient } from 'stepup-engine/adapters/http';
import type { EnterpriseClient } from 'stepup-verifier/client';
import type { SentList, SentRequest } from '../api-types.js';
import type { RequestMetadataStore } from './request-metadata.js';

interface Sources {
  readonly enterpriseId: string;
  readonly bank: EnterpriseClient;
  /**
   * A real bank stores the ids of its requests. This one reads them from the phone's lists, which survive a
   * restart.
   */
  readonly phone: VerifierClient;
  readonly requestMetadata: RequestMetadataStore;
}

interface ListedItem {
  readonly notification_uuid: string;
  readonly create_ts_epoch: number;
  readonly body: readonly { readonly subject: string }[];
  readonly actions: readonly { readonly match_number?: boolean }[];
}

const maxListed = 12;
const maxWaitMs = 20_000;
const deliveryPollMs = 1000;

/** No event reports that a push or a callback was delivered, so the list is polled while one is under way. */
const isDelivering = ({ record, pushWithheld }: SentRequest) =>
  record.callback_status === 'PENDING' ||
  (record.status === 'ACTIVE' && record.delivery_status !== 'NOTIFIED' && !pushWithheld);

async function readSentList(
  { enterpriseId, bank, phone, requestMetadata }: Sources,
  signal: AbortSignal,
): Promise<SentList> {
  const query = { recordCount: maxListed, enterpriseId };
  const { notifications } = await phone.server.getNotifications({ query, signal });
  const { history } = await phone.getHistory({ query, signal });
  const items = [...notifications, ...history] as ListedItem[];
  // A request that is answered between the two calls is in both lists, so duplicates are removed.
  const latest = [...new Map(items.map((item) => [item.notification_uuid, item])).values()]
    .sort((a, b) => b.create_ts_epoch - a.create_ts_epoch)
    .slice(0, maxListed);
  const sent = await Promise.all(
    latest.map(async ({ notification_uuid: id, body, actions }) => ({
      subject: body[0]?.subject ?? '',
      needsNumber: actions.some((action) => action.match_number),
      record: await bank.status(id, { signal }),
      ...requestMetadata.get(id),
    })),
  );
  return { version: createHash('sha256').update(JSON.stringify(sent)).digest('base64url'), sent };
}

/** A long poll for the bank's pane. It resolves once the list may differ from `knownVersion`. */
export async function waitForSentList(
  sources: Sources,
  knownVersion: string | undefined,
  requestSignal: AbortSignal,
): Promise<SentList> {
  const done = new AbortController();
  const signal = AbortSignal.any([requestSignal, done.signal]);
  // This wait starts before the list is read, so that a request which arrives meanwhile is not missed.
  const metadataUpdated = sources.requestMetadata.waitForUpdate(signal).catch(() => {});
  try {
    const current = await readSentList(sources, signal);
    if (current.version !== knownVersion) return current;
    const requestEndings = current.sent
      .filter(({ record }) => record.status === 'ACTIVE')
      .map(({ record }) => sources.bank.waitFor(record.notification_uuid, { signal }));
    const pauseMs = current.sent.some(isDelivering) ? deliveryPollMs : maxWaitMs;
    await Promise.race([metadataUpdated, ...requestEndings, sleep(pauseMs, undefined, { signal })]);
    return await readSentList(sources, signal);
  } finally {
    done.abort();
  }
}
