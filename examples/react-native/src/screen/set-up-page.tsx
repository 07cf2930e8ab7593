import { useEffect, useState } from 'react';
import { Keyboard, Platform, Text, View } from 'react-native';
import type { Enrolment, Verdict } from 'stepup-engine/adapters/http';
import type { Services } from '../services';
import { Button } from '../ui/button';
import { Field } from '../ui/field';
import { Notice, type NoticeText, Waiting } from '../ui/notice';
import { Page } from '../ui/page';
import { shared } from '../ui/theme';
import { Capture } from './capture';
import { faultNotice, noticeOf } from './words';

interface Check {
  readonly name: string;
  readonly purpose: string;
  readonly caption: string;
  readonly usesCamera?: true;
  isEnrolled(): Promise<boolean>;
  enrol(enrolment: Enrolment): Promise<Verdict>;
}

const checksOf = ({ client, signer, device, selfie }: Services): Check[] => [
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
  const [checks] = useState(() => checksOf(services));
  const [approval, setApproval] = useState('');
  const [notice, setNotice] = useState<NoticeText>();
  const [running, setRunning] = useState<{ readonly check: Check; readonly stop: AbortController }>();

  // However the page goes, the camera stops.
  useEffect(() => () => running?.stop.abort(), [running]);

  async function enrol(check: Check): Promise<void> {
    const stop = new AbortController();
    Keyboard.dismiss();
    setNotice(undefined);
    setRunning({ check, stop });
    const name = Platform.OS === 'ios' ? 'iOS app' : 'Android app';
    try {
      const verdict = await check.enrol({ approval: approval.trim(), name, signal: stop.signal });
      if (verdict.ok) setApproval('');
      setNotice(
        verdict.ok
          ? {
              tone: 'success',
              title: `${check.name}: set up`,
              text: 'It works for requests sent from now on.',
            }
          : { ...noticeOf(verdict), title: 'Not set up' },
      );
    } catch (error) {
      if (!stop.signal.aborted) setNotice(faultNotice('The set-up did not finish', error));
    } finally {
      setRunning(undefined);
    }
  }

  if (running) {
    const cancel = () => running.stop.abort();
    return (
      <Page key="running" title={running.check.name} onBack={cancel}>
        {running.check.usesCamera ? <Capture selfie={services.selfie} /> : <Waiting text="Setting it up…" />}
        <Button kind="plain" caption="Cancel" onPress={cancel} />
      </Page>
    );
  }
  return (
    <Page key="checks" title="Set up this phone" onBack={onClose}>
      {notice && <Notice {...notice} />}
      <Text style={shared.text}>Each check needs a one-time code, which we give you.</Text>
      <Field
        label="Code"
        value={approval}
        onChangeText={(typed) => setApproval(typed.replace(/[\s\p{Cf}]/gu, ''))}
        autoComplete="one-time-code"
      />
      {checks.map((check) => (
        <View key={check.name} style={shared.card}>
          <Text role="heading" style={shared.heading}>
            {check.name}
          </Text>
          <Text style={shared.text}>{check.purpose}</Text>
          <Status check={check} />
          <Button caption={check.caption} onPress={() => enrol(check)} disabled={approval.trim() === ''} />
        </View>
      ))}
      <Button kind="primary" caption="Done" onPress={onClose} />
    </Page>
  );
}

function Status({ check }: { readonly check: Check }) {
  const [status, setStatus] = useState('Checking…');
  useEffect(() => {
    check.isEnrolled().then(
      (isEnrolled) => setStatus(isEnrolled ? 'Ready' : 'Not set up yet'),
      () => setStatus('Could not be checked'),
    );
  }, [check]);
  return <Text style={shared.muted}>{status}</Text>;
}
