import { useEffect } from 'react';
import { AccessibilityInfo } from 'react-native';

/**
 * Has a screen reader say `text` when it appears or changes, because live regions exist only on Android. The text
 * is queued behind the current speech, unless `interrupts` is set.
 */
export function useAnnouncement(text: string, { interrupts = false } = {}): void {
  useEffect(() => {
    if (text) AccessibilityInfo.announceForAccessibilityWithOptions(text, { queue: !interrupts });
  }, [text, interrupts]);
}
