import { StyleSheet, Text, TextInput, type TextInputProps, View } from 'react-native';
import { colors, sharedStyles } from './theme';

/** A labelled input with capitalisation and autocorrection turned off. */
export function Field({ label, ...input }: TextInputProps & { readonly label: string }) {
  return (
    <View style={styles.field}>
      <Text style={sharedStyles.text} aria-hidden>
        {label}
      </Text>
      <TextInput
        aria-label={label}
        autoCapitalize="none"
        autoCorrect={false}
        style={styles.input}
        {...input}
      />
    </View>
  );
}

const styles = StyleSheet.create({
  field: { gap: 6 },
  input: {
    minHeight: 48,
    paddingHorizontal: 12,
    borderRadius: 10,
    borderWidth: 1,
    borderColor: colors.outline,
    backgroundColor: colors.card,
    fontSize: 18,
    color: colors.text,
  },
});
