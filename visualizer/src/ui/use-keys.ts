import { useLayoutEffect } from 'preact/hooks';

/** Runs an action for a key pressed anywhere but in a field or a dialog. */
export function useKeys(actions: Readonly<Record<string, () => void>>): void {
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      // Many keyboards need AltGr for some of these keys, and Windows reports that as Ctrl with Alt.
      const isBrowserShortcut = event.metaKey || event.ctrlKey !== event.altKey;
      const isTyping = (event.target as Element).closest?.('input, select, dialog');
      if (isBrowserShortcut || isTyping || event.defaultPrevented) return;
      const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
      if (!action) return;
      event.preventDefault();
      action();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [actions]);
}
