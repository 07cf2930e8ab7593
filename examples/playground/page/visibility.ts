import type { Store } from './store.js';

/** A tab that is out of view asks the server nothing, as a phone in a pocket would not. */
export const isPageVisible: Store<boolean> = {
  getSnapshot: () => !document.hidden,
  subscribe(listener) {
    document.addEventListener('visibilitychange', listener);
    return () => document.removeEventListener('visibilitychange', listener);
  },
};
