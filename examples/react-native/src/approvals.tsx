import * as Crypto from '@pagopa/io-react-native-crypto';
import * as Biometrics from '@sbaiahmed1/react-native-biometrics';
import { fetch } from 'expo/fetch';
import { Platform } from 'react-native';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { allOf, codeMethod } from 'stepup-engine/methods';
import { StepUpApprovals } from 'stepup-engine/react-native';
import { appCheck } from './app-check';
import { createCamera, renderPreview } from './camera';
import type { Session } from './sign-in';

interface Props {
  readonly session: Session;
  readonly onSignOut: () => void;
}

export function Approvals({ session, onSignOut }: Props) {
  return (
    <StepUpApprovals
      url={session.url}
      account={session.userId}
      headers={{ authorization: `Bearer ${session.token}` }}
      // React Native's own fetch follows a redirect and sends the password again. Expo's fetch can refuse redirects.
      fetch={fetch}
      createSigner={({ account }) => createReactNativeSigner({ crypto: Crypto, account })}
      keys={createReactNativeKeys({ biometrics: Biometrics, platform: Platform })}
      createCamera={createCamera}
      renderPreview={renderPreview}
      custom={appCheck}
      methods={(client) => ({ pin: codeMethod(client.method('pin')), strong: allOf('pin', 'device') })}
      deviceName={Platform.OS === 'ios' ? 'iOS app' : 'Android app'}
      language={Intl.DateTimeFormat().resolvedOptions().locale}
      nextSteps={{ 'sign-in': onSignOut }}
    />
  );
}
