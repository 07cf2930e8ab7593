import { Alert } from 'react-native';
import type { CustomAdapter } from 'stepup-engine';

/** A level-2 button that names no method gets the app's own rule. This one asks a second time; put yours here. */
export const appCheck: CustomAdapter = {
  // The engine ignores a result that comes after its attempt has ended.
  authorize: () =>
    new Promise((resolve) => {
      Alert.alert('Send your answer?', undefined, [
        { text: 'No', style: 'cancel', onPress: () => resolve({ ok: false, reason: 'user-cancelled' }) },
        { text: 'Yes, send it', onPress: () => resolve({ ok: true }) },
      ]);
    }),
};
