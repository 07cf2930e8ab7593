import { EventEmitter, once } from 'node:events';
import type { Notes } from '../shapes.js';

const mostRequests = 1000;

/** The bank's notes on each request. A real bank stores them with the payment; these last until a restart. */
export function createNotebook() {
  const notes = new Map<string, Notes>();
  const events = new EventEmitter().setMaxListeners(0);
  return {
    read: (id: string) => notes.get(id),
    write(id: string, more: Notes): void {
      notes.set(id, { ...notes.get(id), ...more });
      const [oldest = ''] = notes.keys();
      if (notes.size > mostRequests) notes.delete(oldest);
      events.emit('written');
    },
    nextWrite: (signal: AbortSignal) => once(events, 'written', { signal }),
  };
}

export type Notebook = ReturnType<typeof createNotebook>;
