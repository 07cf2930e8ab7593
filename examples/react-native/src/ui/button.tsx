import { type GestureResponderEvent, Pressable, StyleSheet, Text } from 'react-native';
import { colors } from './theme';

interface Props {
  readonly caption: string;
  readonly onPress: () => void;
  readonly kind?: 'primary' | 'outline' | 'plain';
  /** A smaller line under the caption. A screen reader says it too. */
  readonly note?: string;
  readonly disabled?: boolean;
}

const doubleTapMs = 400;
let lastPressAt = -Infinity;

export function Button({ caption, onPress, kind = 'outline', note, disabled = false }: Props) {
  // The second tap of a double tap would hit whatever the first one revealed, such as the next request or a
  // consent.
  function press({ timeStamp }: GestureResponderEvent): void {
    const isDoubleTap = Math.abs(timeStamp - lastPressAt) < doubleTapMs;
    lastPressAt = timeStamp;
    if (!isDoubleTap) onPress();
  }

  return (
    <Pressable
      role="button"
      aria-label={caption}
      accessibilityHint={note}
      disabled={disabled}
      onPress={press}
      style={({ pressed }) => [styles.button, styles[kind], (pressed || disabled) && styles.dimmed]}
    >
      <Text style={[styles.caption, kind === 'primary' && styles.onPrimary]}>{caption}</Text>
      {note && <Text style={styles.note}>{note}</Text>}
    </Pressable>
  );
}

const styles = StyleSheet.create({
  button: {
    minHeight: 48,
    justifyContent: 'center',
    paddingHorizontal: 14,
    paddingVertical: 8,
    borderRadius: 10,
  },
  primary: { backgroundColor: colors.accent },
  outline: { borderWidth: 1, borderColor: colors.outline, backgroundColor: colors.card },
  plain: {},
  dimmed: { opacity: 0.5 },
  caption: { fontSize: 16, fontWeight: '600', textAlign: 'center', color: colors.accent },
  onPrimary: { color: colors.card },
  note: { fontSize: 13, textAlign: 'center', color: colors.muted },
});
