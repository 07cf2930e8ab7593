import { useState } from 'react';
import { Text } from 'react-native';
import type { AttemptSnapshot } from 'stepup-engine';
import type { Services } from '../services';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Notice, Waiting } from '../ui/notice';
import { Page } from '../ui/page';
import { sharedStyles } from '../ui/theme';
import { Capture } from './capture';
import { Request } from './request';

interface Props {
  readonly services: Services;
  readonly attempt: AttemptSnapshot;
}

/**
 * Shows the attempt in progress. The request stays visible at each step, because Face ID shows no text of its own
 * until a try has failed.
 */
export function AttemptPage({ services, attempt }: Props) {
  const { stepUp, languages } = services;
  const request = (
    <Request notification={attempt.notification} action={attempt.action} languages={languages} />
  );
  // The request goes below an open camera, so that a long text cannot push the camera off the screen.
  const isCameraOpen = attempt.state === 'selfieCapture';
  return (
    <Page title="Confirm your answer" onBack={stepUp.cancel}>
      {!isCameraOpen && request}
      <Step services={services} attempt={attempt} />
      {isCameraOpen && request}
      <Button kind="plain" caption="Cancel" onPress={stepUp.cancel} disabled={!attempt.canCancel} />
    </Page>
  );
}

function Step({ services: { stepUp, appCheck, selfie }, attempt }: Props) {
  switch (attempt.state) {
    case 'passwordPrompt':
      return <PasswordForm attempt={attempt} onPassword={stepUp.setPassword} />;
    case 'verifyingPassword':
      return <Waiting text="Checking your password…" />;
    case 'customCheck':
      return (
        <>
          <Text style={sharedStyles.text}>
            Read the request once more. Is this the answer that you want to give?
          </Text>
          <Button kind="primary" caption="Yes, send it" onPress={appCheck.confirm} />
        </>
      );
    case 'deviceAuthentication':
      return <Waiting text="Confirm with your fingerprint, face or screen lock." />;
    case 'selfieConfirmation': {
      const consent = stepUp.setIDVSelfieProcessStartConfirmation;
      return (
        <>
          <Text style={sharedStyles.text}>
            This needs a selfie, in which you turn your head. The pictures are sent to us to compare with the
            face that you set up, and are not kept.
          </Text>
          <Button kind="primary" caption="Open the camera" onPress={() => consent(true)} />
          <Button caption="Decline" onPress={() => consent(false)} />
        </>
      );
    }
    case 'selfieCapture':
      return <Capture selfie={selfie} />;
    case 'liveness':
      return <Waiting text="Checking your selfie…" />;
    case 'updateNotification':
    case 'submitting':
      return <Waiting text="Sending your answer…" />;
  }
}

function PasswordForm(props: {
  readonly attempt: AttemptSnapshot;
  readonly onPassword: (typed: string) => void;
}) {
  const { retry, attemptsLeft } = props.attempt;
  // The password is kept only in this form's state, and the form unmounts once it is sent.
  const [password, setPassword] = useState('');
  const send = () => props.onPassword(password);
  return (
    <>
      {retry && <Notice tone="error" title="Wrong password" text={`Tries left: ${attemptsLeft}.`} />}
      <Field
        label="Password"
        value={password}
        onChangeText={setPassword}
        onSubmitEditing={send}
        autoComplete="current-password"
        autoFocus
        secureTextEntry
      />
      <Button kind="primary" caption="Confirm" onPress={send} disabled={password === ''} />
    </>
  );
}
