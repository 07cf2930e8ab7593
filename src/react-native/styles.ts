import type { Colors } from './theme.js';

interface Look {
  readonly scheme: 'light' | 'dark';
  readonly direction: 'ltr' | 'rtl';
  readonly colors: Colors;
  readonly fontFamily: string | undefined;
  readonly radius: number;
}

export type Styles = ReturnType<typeof createStyles>;

/** Nothing that holds text has a fixed height, so every text can grow with the system's font size. */
export function createStyles({ scheme, direction, colors, fontFamily, radius }: Look) {
  const font = (fontSize: number, fontWeight: '400' | '600' | '700' = '400', color = colors.text) =>
    ({
      fontFamily,
      fontSize,
      fontWeight,
      color,
      // Arabic and Devanagari need this much, or their marks are clipped.
      lineHeight: Math.round(fontSize * 1.45),
      // React Native mirrors `left` in a right-to-left layout.
      textAlign: 'left',
      writingDirection: direction,
    }) as const;
  const kind = (backgroundColor: string, borderColor: string, color: string) => ({
    box: { backgroundColor, borderColor },
    text: { color },
  });
  const tone = (color: string) => kind(colors.surface, color, color);

  return {
    scheme,
    colors,
    kinds: {
      primary: kind(colors.accent, colors.accent, colors.onAccent),
      secondary: kind(colors.surface, colors.outline, colors.accent),
      plain: kind('transparent', 'transparent', colors.accent),
      danger: kind(colors.error, colors.error, colors.onAccent),
    },
    tones: {
      success: tone(colors.success),
      neutral: tone(colors.muted),
      warning: tone(colors.warning),
      error: tone(colors.error),
    },

    screen: { flex: 1, direction, backgroundColor: colors.background },
    panel: { direction, padding: 16, backgroundColor: colors.background },
    page: { width: '100%', maxWidth: 560, alignSelf: 'center', padding: 16, paddingBottom: 24 },
    pinned: { paddingHorizontal: 16, paddingVertical: 4, borderTopWidth: 1, borderColor: colors.border },
    section: { gap: 12, marginBottom: 14 },
    lines: { gap: 4 },
    titleRow: { flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', columnGap: 16 },

    title: { ...font(24, '700'), flexGrow: 1, flexShrink: 1 },
    heading: font(18, '600'),
    text: font(16),
    time: { ...font(14, '400', colors.muted), fontVariant: ['tabular-nums'] as ['tabular-nums'] },
    label: font(15, '600'),
    error: font(15, '600', colors.error),
    hint: font(16, '600', colors.warning),
    answer: { ...font(15, '600'), paddingTop: 10, borderTopWidth: 1, borderColor: colors.border },
    /** A server's text may be in another script than the screen's. */
    quoted: { writingDirection: 'auto' },
    centred: { textAlign: 'center' },
    faded: { color: colors.muted },
    shrinking: { flexShrink: 1 },

    card: {
      gap: 12,
      marginBottom: 12,
      padding: 16,
      borderWidth: 1,
      borderRadius: radius * 1.4,
      borderColor: colors.border,
      backgroundColor: colors.surface,
    },
    quietNotice: { gap: 12, paddingVertical: 48, paddingHorizontal: 16 },
    status: { flexDirection: 'row', alignItems: 'center', justifyContent: 'center', gap: 12, padding: 8 },
    mark: {
      width: 64,
      height: 64,
      marginTop: 16,
      borderRadius: 32,
      borderWidth: 3,
      alignSelf: 'center',
      alignItems: 'center',
      justifyContent: 'center',
    },
    markText: { fontSize: 32, fontWeight: '700' },

    buttons: { gap: 8 },
    toolbar: { flexDirection: 'row', flexWrap: 'wrap', flexShrink: 1, columnGap: 16 },
    button: {
      minHeight: 48,
      justifyContent: 'center',
      paddingHorizontal: 12,
      paddingVertical: 8,
      borderWidth: 1,
      borderRadius: radius,
    },
    toolbarButton: { minWidth: 48, paddingHorizontal: 0, borderWidth: 0 },
    caption: { ...font(16, '600'), textAlign: 'center' },
    note: { ...font(13), textAlign: 'center' },
    pressed: { opacity: 0.75 },
    dimmed: { opacity: 0.45 },

    field: { gap: 6 },
    input: {
      fontFamily,
      fontSize: 18,
      color: colors.text,
      minHeight: 52,
      paddingHorizontal: 14,
      borderWidth: 1,
      borderRadius: radius,
      borderColor: colors.outline,
      backgroundColor: colors.surface,
    },
    digits: { fontSize: 24, letterSpacing: 4, textAlign: 'center' },
    invalid: { borderColor: colors.error },

    guide: { gap: 4 },
    viewfinder: {
      width: 210,
      height: 280,
      marginBottom: 8,
      borderRadius: 105,
      alignSelf: 'center',
      overflow: 'hidden',
      backgroundColor: colors.border,
    },
    track: {
      width: 210,
      marginTop: 4,
      height: 6,
      borderRadius: 3,
      alignSelf: 'center',
      overflow: 'hidden',
      backgroundColor: colors.border,
    },
    bar: { height: '100%', backgroundColor: colors.accent },
  } as const;
}
