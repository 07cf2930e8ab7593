import { useEffect, useState } from 'react';
import { Keyboard, Platform, Text, View } from 'react-native';
import type { Enrolment, Verdict } from 'stepup-engine/adapters/http';
import type { Services } from '../services';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Notice, type NoticeText, Waiting } from '../ui/notice';
import { Page } from '../ui/page';
import { sharedStyles } from '../ui/theme';
import { Capture } from './capture';
import { buildErrorNotice, buildNotice } from './notices';

interface EnrolmentOption {
  readonly name: string;
  readonly purpose: string;
  readonly caption: string;
  readonly usesCamera?: true;
  isEnrolled(): Promise<boolean>;
  enrol(enrolment: Enrolment): Promise<Verdict>;
}

const listEnrolmentOptions = ({ client, signer, device, selfie }: Services): EnrolmentOption[] => [
  {
    name: 'This phone',
    purpose: 'Signs each answer, to show that it came from here.',
    caption: 'Register this phone',
    isEnrolled: () => signer.isEnrolled({ client }),
    enrol: (enrolment) => signer.enrol({ ...enrolment, client }),
  },
  {
    name: 'Fingerprint, face or screen lock',
    purpose: 'Confirms a request in the way that you unlock this phone.',
    caption: 'Use my phone’s lock',
    isEnrolled: device.isEnrolled,
    enrol: device.enrol,
  },
  {
    name: 'Selfie',
    purpose: 'Opens the camera. We keep a measurement of your face to compare selfies with, and no picture.',
    caption: 'Agree and open the camera',
    usesCamera: true,
    isEnrolled: async () => (await client.listCredentials()).some(({ kind }) => kind === 'face'),
    enrol: selfie.enrol,
  },
];

export function SetUpPage({
  services,
  onClose,
}: {
  readonly services: Services;
  readonly onClose: () => void;
}) {
  const [options] = useState(() => listEnrolmentOptions(services));
  const [approval, setApproval] = useState('');
  const [notice, setNotice] = useState<NoticeText>();
  const [running, setRunning] = useState<{
    readonly option: EnrolmentOption;
    readonly controller: AbortController;
  }>();

  // Leaving the page in any way aborts the enrolment, which stops the camera.
  useEffect(() => () => running?.controller.abort(), [running]);

  async function enrol(option: EnrolmentOption): Promise<void> {
    const controller = new AbortController();
    Keyboard.dismiss();
    setNotice(undefined);
    setRunning({ option, controller });
    const name = Platform.OS === 'ios' ? 'iOS app' : 'Android app';
    try {
      const verdict = await option.enrol({ approval: approval.trim(), name, signal: controller.signal });
      if (verdict.ok) setApproval('');
      setNotice(
        verdict.ok
          ? {
              tone: 'success',
              title: `${option.name}: set up`,
              text: 'It works for requests sent from now on.',
            }
          : { ...buildNotice(verdict), title: 'Not set up' },
      );
    } catch (error) {
      if (!controller.signal.aborted) setNotice(buildErrorNotice('The set-up did not finish', error));
    } finally {
      setRunning(undefined);
    }
  }

  if (running) {
    const cancel = () => running.controller.abort();
    return (
      <Page key="running" title={running.option.name} onBack={cancel}>
        {running.option.usesCamera ? <Capture selfie={services.selfie} /> : <Waiting text="Setting it up…" />}
        <Button kind="plain" caption="Cancel" onPress={cancel} />
      </Page>
    );
  }
  return (
    <Page key="checks" title="Set up this phone" onBack={onClose}>
      {notice && <Notice {...notice} />}
      <Text style={sharedStyles.text}>Each check needs a one-time code, which we give you.</Text>
      <Field
        label="Code"
        value={approval}
        onChangeText={(typed) => setApproval(typed.replace(/[\s\p{Cf}]/gu, ''))}
        autoComplete="one-time-code"
      />
      {options.map((option) => (
        <View key={option.name} style={sharedStyles.card}>
          <Text role="heading" style={sharedStyles.heading}>
            {option.name}
          </Text>
          <Text style={sharedStyles.text}>{option.purpose}</Text>
          <EnrolmentStatus option={option} />
          <Button caption={option.caption} onPress={() => enrol(option)} disabled={approval.trim() === ''} />
        </View>
      ))}
      <Button kind="primary" caption="Done" onPress={onClose} />
    </Page>
  );
}

function EnrolmentStatus({ option }: { readonly option: EnrolmentOption }) {
  const [status, setStatus] = useState('Checking…');
  useEffect(() => {
    option.isEnrolled().then(
      (isEnrolled) => setStatus(isEnrolled ? 'Ready' : 'Not set up yet'),
      () => setStatus('Could not be checked'),
    );
  }, [option]);
  return <Text style={sharedStyles.muted}>{status}</Text>;
}
