import { useState } from 'react';
import type { Session } from './services';
import { Button } from './ui/button';
import { Field } from './ui/field';
import { Notice } from './ui/notice';
import { Page } from './ui/page';

/** Replace this form with your own sign-in. */
export function SignIn({ onSignIn }: { readonly onSignIn: (session: Session) => void }) {
  const [url, setUrl] = useState('');
  const [userId, setUserId] = useState('');
  const [token, setToken] = useState('');
  const [errorText, setErrorText] = useState('');
  const session = { url: url.trim(), userId: userId.trim(), token: token.trim() };

  function signIn(): void {
    try {
      onSignIn(session);
    } catch (error) {
      setErrorText(error instanceof Error ? error.message : String(error));
    }
  }

  return (
    <Page title="Sign in">
      {errorText !== '' && <Notice tone="error" title="Not signed in" text={errorText} />}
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
