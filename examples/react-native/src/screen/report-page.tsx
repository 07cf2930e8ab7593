import { useEffect, useRef, useState } from 'react';
import { Text } from 'react-native';
import type { Notification } from 'stepup-engine';
import type { Services } from '../services';
import { Button } from '../ui/button';
import { type NoticeText, Waiting } from '../ui/notice';
import { Page } from '../ui/page';
import { sharedStyles } from '../ui/theme';
import { buildErrorNotice, buildNotice } from './notices';
import { Request } from './request';

interface Props {
  readonly services: Services;
  readonly notification: Notification;
  readonly onClose: (notice?: NoticeText) => void;
}

export function ReportPage({ services: { client, languages }, notification, onClose }: Props) {
  const [isSending, setIsSending] = useState(false);
  const isMounted = useRef(true);
  useEffect(() => {
    isMounted.current = true;
    return () => {
      isMounted.current = false;
    };
  }, []);

  async function report(): Promise<void> {
    setIsSending(true);
    const notice = await client.report({ notificationId: notification.id }).then(
      (verdict): NoticeText =>
        verdict.ok
          ? { tone: 'success', title: 'Reported', text: 'The request has ended, and nobody can approve it.' }
          : { ...buildNotice(verdict), title: 'Not reported' },
      (error) => buildErrorNotice('The report may not have arrived', error),
    );
    if (isMounted.current) onClose(notice);
  }

  return (
    <Page title="Was this not you?" onBack={() => onClose()}>
      <Request notification={notification} languages={languages} />
      <Text style={sharedStyles.text}>
        A report ends this request, and tells its sender that you did not start it.
      </Text>
      {isSending ? (
        <Waiting text="Sending your report…" />
      ) : (
        <Button kind="primary" caption="Report it" onPress={report} />
      )}
      <Button kind="plain" caption="Back" onPress={() => onClose()} />
    </Page>
  );
}
