import { EventEmitter, once } from 'node:events';
import type { RequestMetadata } from '../api-types.js';

const maxRequests = 1000;

/** Keeps each request's metadata in memory until a restart. A real bank stores it with the payment. */
export function createRequestMetadataStore() {
  const metadataById = new Map<string, RequestMetadata>();
  const events = new EventEmitter().setMaxListeners(0);
  return {
    get: (id: string) => metadataById.get(id),
    update(id: string, changes: RequestMetadata): void {
      metadataById.set(id, { ...metadataById.get(id), ...changes });
      const [oldestId = ''] = metadataById.keys();
      if (metadataById.size > maxRequests) metadataById.delete(oldestId);
      events.emit('updated');
    },
    waitForUpdate: (signal: AbortSignal) => once(events, 'updated', { signal }),
  };
}

export type RequestMetadataStore = ReturnType<typeof createRequestMetadataStore>;
