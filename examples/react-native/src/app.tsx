import { useState } from 'react';
import { Button, StatusBar, useColorScheme } from 'react-native';
import { SafeAreaProvider, SafeAreaView } from 'react-native-safe-area-context';
import { Approvals } from './approvals';
import { type Session, SignIn } from './sign-in';

export function App() {
  const [session, setSession] = useState<Session>();
  const isDark = useColorScheme() === 'dark';
  const signOut = () => setSession(undefined);
  return (
    <SafeAreaProvider>
      <StatusBar barStyle={isDark ? 'light-content' : 'dark-content'} />
      <SafeAreaView style={{ flex: 1, backgroundColor: isDark ? '#101318' : '#f4f5f7' }}>
        {session ? <Approvals session={session} onSignOut={signOut} /> : <SignIn onSignIn={setSession} />}
        {session && <Button title="Sign out" onPress={signOut} />}
      </SafeAreaView>
    </SafeAreaProvider>
  );
}
