import { useState } from 'react';
import { StatusBar } from 'react-native';
import { SafeAreaProvider, SafeAreaView } from 'react-native-safe-area-context';
import { Approvals } from './screen/approvals';
import { connect, type Services } from './services';
import { SignIn } from './sign-in';
import { colors } from './ui/theme';

export function App() {
  const [services, setServices] = useState<Services>();

  function signOut(): void {
    services?.stepUp.dispose();
    setServices(undefined);
  }

  return (
    <SafeAreaProvider>
      <StatusBar barStyle="dark-content" />
      <SafeAreaView style={{ flex: 1, backgroundColor: colors.page }}>
        {services ? (
          <Approvals services={services} onSignOut={signOut} />
        ) : (
          <SignIn onSignIn={(session) => setServices(connect(session))} />
        )}
      </SafeAreaView>
    </SafeAreaProvider>
  );
}
