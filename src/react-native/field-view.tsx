import { useEffect, useRef } from 'react';
import { Text, TextInput, View } from 'react-native';
import { useStyles } from './theme.js';
import type { Question } from './types.js';

export function FieldView({ field, text, onChangeText }: Omit<Question, 'name'>) {
  const styles = useStyles();
  const input = useRef<TextInput>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new key asks for the focus again.
  useEffect(() => input.current?.focus(), [field.key]);
  return (
    <View style={styles.field}>
      <Text aria-hidden style={styles.label}>
        {field.label}
      </Text>
      <TextInput
        ref={input}
        aria-label={field.label}
        accessibilityHint={field.error}
        value={text}
        onChangeText={onChangeText}
        onSubmitEditing={() => field.submit(text)}
        submitBehavior="submit"
        enterKeyHint="done"
        inputMode={field.keypad}
        autoComplete={field.autocomplete}
        secureTextEntry={field.isSecret}
        autoCapitalize="none"
        autoCorrect={false}
        spellCheck={false}
        keyboardAppearance={styles.scheme}
        style={[styles.input, field.keypad === 'numeric' && styles.digits, !!field.error && styles.invalid]}
      />
    </View>
  );
}
