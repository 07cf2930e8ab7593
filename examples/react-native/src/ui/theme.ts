import { StyleSheet } from 'react-native';

export const colors = {
  page: '#f4f5f7',
  card: '#ffffff',
  line: '#d8dce3',
  outline: '#737b8a',
  text: '#171b22',
  muted: '#525a68',
  accent: '#1f4fc4',
  danger: '#a81f1f',
};

export const sharedStyles = StyleSheet.create({
  title: { fontSize: 28, fontWeight: '700', color: colors.text },
  heading: { fontSize: 18, fontWeight: '600', color: colors.text },
  text: { fontSize: 16, lineHeight: 23, color: colors.text },
  muted: { fontSize: 14, lineHeight: 20, color: colors.muted },
  card: {
    gap: 10,
    padding: 16,
    borderRadius: 14,
    borderWidth: 1,
    borderColor: colors.line,
    backgroundColor: colors.card,
  },
  row: { flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', gap: 10 },
});
