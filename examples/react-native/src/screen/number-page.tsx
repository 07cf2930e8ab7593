import { useState } from 'react';
import { Text } from 'react-native';
import type { Action, Notification } from 'stepup-engine';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Page } from '../ui/page';
import { sharedStyles } from '../ui/theme';
import { Request } from './request';

interface Props {
  readonly notification: Notification;
  readonly action: Action;
  readonly languages: readonly string[];
  readonly onNumber: (number: string) => void;
  readonly onClose: () => void;
}

export function NumberPage({ notification, action, languages, onNumber, onClose }: Props) {
  const [number, setNumber] = useState('');
  // A wrong number counts against the request, so an incomplete one is never sent.
  const isComplete = [...number].length === action.numberDigits;
  return (
    <Page title="Enter the number" onBack={onClose}>
      <Request notification={notification} action={action.action} languages={languages} />
      <Text style={sharedStyles.text}>
        It is shown where you started this request. If somebody gave it to you in a call or a message, stop.
      </Text>
      <Field
        label={`Number, ${action.numberDigits} digits`}
        value={number}
        // A pasted number may contain spaces and invisible marks.
        onChangeText={(typed) => setNumber(typed.replace(/\P{Nd}/gu, ''))}
        inputMode="numeric"
        autoComplete="off"
        autoFocus
      />
      <Button kind="primary" caption="Continue" onPress={() => onNumber(number)} disabled={!isComplete} />
      <Button kind="plain" caption="Cancel" onPress={onClose} />
    </Page>
  );
}
