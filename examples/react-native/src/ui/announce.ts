import { useEffect } from 'react';
import { AccessibilityInfo } from 'react-native';

/**
 * Has a screen reader say `text` when it appears or changes; live regions exist only on Android. It waits for
 * what is being said, unless it `interrupts`.
 */
export function useAnnouncement(text: string, { interrupts = false } = {}): void {
  useEffect(() => {
    if (text) AccessibilityInfo.announceForAccessibilityWithOptions(text, { queue: !interrupts });
  }, [text, interrupts]);
}
