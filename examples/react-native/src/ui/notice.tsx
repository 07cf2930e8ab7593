import type { ReactNode } from 'react';
import { ActivityIndicator, Text, View } from 'react-native';
import type { Explanation } from 'stepup-engine';
import { useAnnouncement } from './announce';
import { colors, sharedStyles } from './theme';

export interface NoticeText {
  readonly tone: Explanation['tone'];
  readonly title: string;
  readonly text: string;
}

const tones = {
  success: { backgroundColor: '#e6f5ea', borderColor: '#2c7a43' },
  neutral: { backgroundColor: colors.card, borderColor: colors.outline },
  warning: { backgroundColor: '#fdf3d9', borderColor: '#946200' },
  error: { backgroundColor: '#fdeaea', borderColor: colors.danger },
};

export function Notice({ tone, title, text, children }: NoticeText & { readonly children?: ReactNode }) {
  useAnnouncement(`${title}. ${text}`);
  return (
    <View style={[sharedStyles.card, tones[tone], { gap: 6 }]}>
      <Text style={sharedStyles.heading}>{title}</Text>
      <Text style={sharedStyles.text}>{text}</Text>
      {children}
    </View>
  );
}

export function Waiting({ text }: { readonly text: string }) {
  useAnnouncement(text);
  return (
    <View style={sharedStyles.row}>
      <ActivityIndicator color={colors.accent} aria-hidden />
      <Text style={[sharedStyles.text, { flex: 1 }]}>{text}</Text>
    </View>
  );
}
