import { memo } from 'react';
import { ActivityIndicator, Pressable, Text, View } from 'react-native';
import type { Button, Card, Notice, Tone } from '../screens/view.js';
import { useStyles } from './theme.js';

interface ButtonsProps {
  readonly buttons: readonly Button[];
  readonly fieldText?: string | undefined;
  readonly isToolbar?: boolean;
}

export function Buttons({ buttons, fieldText, isToolbar }: ButtonsProps) {
  const styles = useStyles();
  if (buttons.length === 0) return null;
  return (
    <View style={isToolbar ? styles.toolbar : styles.buttons}>
      {buttons.map(({ key, label, note, kind, isDisabled, isGuarded, press }) => (
        <Pressable
          key={key}
          role="button"
          aria-label={label}
          accessibilityHint={note}
          aria-disabled={isDisabled || isGuarded}
          onPress={() => press(fieldText)}
          style={({ pressed }) => [
            styles.button,
            styles.kinds[kind].box,
            isToolbar && styles.toolbarButton,
            pressed && !isGuarded && styles.pressed,
            isDisabled && styles.dimmed,
          ]}
        >
          <Text style={[styles.caption, styles.kinds[kind].text]}>{label}</Text>
          {!!note && <Text style={[styles.note, styles.kinds[kind].text]}>{note}</Text>}
        </Pressable>
      ))}
    </View>
  );
}

export const CardView = memo(function CardView({ card }: { readonly card: Card }) {
  const styles = useStyles();
  const { title, text, time, answer, isClosed, buttons } = card;
  return (
    <View style={styles.card}>
      <View style={styles.lines}>
        <Text role="heading" style={[styles.heading, styles.quoted, isClosed && styles.faded]}>
          {title}
        </Text>
        {!!text && <Text style={[styles.text, styles.quoted, isClosed && styles.faded]}>{text}</Text>}
        {(!!time || buttons.length > 0) && (
          <Text numberOfLines={1} adjustsFontSizeToFit style={styles.time}>
            {time ?? ' '}
          </Text>
        )}
      </View>
      {!!answer && <Text style={styles.answer}>{answer}</Text>}
      <Buttons buttons={buttons} />
    </View>
  );
});

export function NoticeView({ notice: { tone, title, text, buttons } }: { readonly notice: Notice }) {
  const styles = useStyles();
  const isQuiet = tone === 'neutral';
  return (
    <View style={isQuiet ? styles.quietNotice : [styles.card, styles.tones[tone].box]}>
      <View style={styles.lines}>
        <Text role="heading" style={[styles.heading, isQuiet ? styles.centred : styles.tones[tone].text]}>
          {title}
        </Text>
        <Text style={[styles.text, isQuiet && styles.centred, isQuiet && styles.faded]}>{text}</Text>
      </View>
      <Buttons buttons={buttons} />
    </View>
  );
}

const marks = { success: '✓', neutral: '–', warning: '!', error: '×' };

/** Tells the tones apart without colour. A screen reader skips it, because the title says the same. */
export function ToneMark({ tone }: { readonly tone: Tone }) {
  const styles = useStyles();
  return (
    <View aria-hidden style={[styles.mark, styles.tones[tone].box]}>
      <Text allowFontScaling={false} style={[styles.markText, styles.tones[tone].text]}>
        {marks[tone]}
      </Text>
    </View>
  );
}

export function Status({ text }: { readonly text: string }) {
  const styles = useStyles();
  return (
    <View style={styles.status}>
      <ActivityIndicator aria-hidden color={styles.colors.accent} />
      <Text style={[styles.text, styles.shrinking]}>{text}</Text>
    </View>
  );
}
