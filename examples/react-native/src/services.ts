import * as Crypto from '@pagopa/io-react-native-crypto';
import * as Biometrics from '@sbaiahmed1/react-native-biometrics';
import { fetch } from 'expo/fetch';
import { Platform } from 'react-native';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { createAppCheck } from './app-check';
import { createSelfieAdapter } from './camera';

/** The result of your own sign-in. */
export interface Session {
  /** Where the verifier is mounted. */
  readonly url: string;
  /** This id must be stable, because each account has its own keys on this phone. */
  readonly userId: string;
  readonly token: string;
}

export type Services = ReturnType<typeof connect>;

/** Creates the engine and its adapters for one session. Call `stepUp.dispose()` when the session ends. */
export function connect({ url, userId: account, token }: Session) {
  const languages = [Intl.DateTimeFormat().resolvedOptions().locale];
  const onError = (error: unknown) => console.warn(error);

  const signer = createReactNativeSigner({ crypto: Crypto, account });
  const client = createVerifierClient({
    url,
    headers: { authorization: `Bearer ${token}` },
    signer,
    // React Native's own fetch follows a redirect and sends the password again. Expo's fetch can refuse redirects.
    fetch,
  });
  const appCheck = createAppCheck();
  const keys = createReactNativeKeys({ biometrics: Biometrics, platform: Platform });
  const device = createSigningAdapter({ keys, client, account, languages });
  const selfie = createSelfieAdapter({ client, onError });
  const { server, password } = client;
  const stepUp = createStepUp({ server, password, custom: appCheck, device, selfie, onError });

  return { stepUp, client, signer, appCheck, device, selfie, languages };
}
