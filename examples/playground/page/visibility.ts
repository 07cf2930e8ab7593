import type { Store } from './store.js';

/** A browser opens only six connections to one host, so a tab that is out of view must hold no long poll. */
export const isPageVisible: Store<boolean> = {
  getSnapshot: () => !document.hidden,
  subscribe(listener) {
    document.addEventListener('visibilitychange', listener);
    return () => document.removeEventListener('visibilitychange', listener);
  },
};
