import { useState } from 'react';
import { Text } from 'react-native';
import type { Action, Notification } from 'stepup-engine';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Page } from '../ui/page';
import { shared } from '../ui/theme';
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
  // A wrong number counts against the request, so half a number is not sent.
  const isWhole = [...number].length === action.numberDigits;
  return (
    <Page title="Enter the number" onBack={onClose}>
      <Request notification={notification} action={action.action} languages={languages} />
      <Text style={shared.text}>
        It is shown where you started this request. If somebody gave it to you in a call or a message, stop.
      </Text>
      <Field
        label={`Number, ${action.numberDigits} digits`}
        value={number}
        // A pasted number may bring spaces and invisible marks.
        onChangeText={(typed) => setNumber(typed.replace(/\P{Nd}/gu, ''))}
        inputMode="numeric"
        autoComplete="off"
        autoFocus
      />
      <Button kind="primary" caption="Continue" onPress={() => onNumber(number)} disabled={!isWhole} />
      <Button kind="plain" caption="Cancel" onPress={onClose} />
    </Page>
  );
}
