import { useState } from 'react';
import { Button, TextInput, View } from 'react-native';

/** The result of your own sign-in. */
export interface Session {
  /** Where the verifier is mounted. */
  readonly url: string;
  /** This id must be stable, because each account has its own keys on this phone. */
  readonly userId: string;
  readonly token: string;
}

const labels = { url: 'Verifier URL', userId: 'User id', token: 'Session token' };

/** Replace this form with your own sign-in. */
export function SignIn({ onSignIn }: { readonly onSignIn: (session: Session) => void }) {
  const [session, setSession] = useState<Session>({ url: '', userId: '', token: '' });
  return (
    <View style={{ padding: 16, gap: 12 }}>
      {Object.entries(labels).map(([name, label]) => (
        <TextInput
          key={name}
          aria-label={label}
          placeholder={label}
          placeholderTextColor="dimgray"
          autoCapitalize="none"
          autoCorrect={false}
          secureTextEntry={name === 'token'}
          onChangeText={(text) => setSession((typed) => ({ ...typed, [name]: text.trim() }))}
          style={{ padding: 14, borderRadius: 10, color: 'black', backgroundColor: 'white' }}
        />
      ))}
      <Button title="Sign in" accessibilityLabel="Sign in" onPress={() => onSignIn(session)} />
    </View>
  );
}
