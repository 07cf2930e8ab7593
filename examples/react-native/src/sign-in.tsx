import { useState } from 'react';
import type { Session } from './services';
import { Button } from './ui/button';
import { Field } from './ui/field';
import { Notice } from './ui/notice';
import { Page } from './ui/page';

/** Stands in for your own sign-in. */
export function SignIn({ onSignIn }: { readonly onSignIn: (session: Session) => void }) {
  const [url, setUrl] = useState('');
  const [userId, setUserId] = useState('');
  const [token, setToken] = useState('');
  const [fault, setFault] = useState('');
  const session = { url: url.trim(), userId: userId.trim(), token: token.trim() };

  function signIn(): void {
    try {
      onSignIn(session);
    } catch (error) {
      setFault(Object(error).message);
    }
  }

  return (
    <Page title="Sign in">
      {fault !== '' && <Notice tone="error" title="Not signed in" text={fault} />}
      <Field label="Verifier URL" value={url} onChangeText={setUrl} inputMode="url" />
      <Field label="User id" value={userId} onChangeText={setUserId} />
      <Field label="Session token" value={token} onChangeText={setToken} secureTextEntry />
      <Button
        kind="primary"
        caption="Sign in"
        onPress={signIn}
        disabled={Object.values(session).includes('')}
      />
    </Page>
  );
}
