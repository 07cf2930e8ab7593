import type { Store } from './store.js';

/** Whether the tab is visible. A hidden tab stops polling the server, like an app in the background. */
export const pageVisibility: Store<boolean> = {
  getSnapshot: () => !document.hidden,
  subscribe(listener) {
    document.addEventListener('visibilitychange', listener);
    return () => document.removeEventListener('visibilitychange', listener);
  },
};
