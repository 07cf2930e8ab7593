import { useSyncExternalStore } from 'react';

/** A store for `useSyncExternalStore`. The engine and the camera adapter have this interface too. */
export interface Store<Value> {
  getSnapshot(this: void): Value;
  subscribe(this: void, listener: () => void): () => void;
}

export function createStore<Value>(value: Value): Store<Value> & { set(next: Value): void } {
  const listeners = new Set<() => void>();
  return {
    getSnapshot: () => value,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    set(next) {
      value = next;
      for (const listener of [...listeners]) listener();
    },
  };
}

export const useStore = <Value>(store: Store<Value>) =>
  useSyncExternalStore(store.subscribe, store.getSnapshot);
