import type { ReactNode } from 'react';
import type { CameraAdapter, CameraAdapterOptions, Guidance } from '../adapters/camera/types.js';
import type { createVerifierClient } from '../adapters/http/create-verifier-client.js';
import type { VerifierClientOptions } from '../adapters/http/types.js';
import type { SetUpStorage } from '../adapters/set-up/types.js';
import type { DeviceKeys, KeySigner } from '../adapters/signing/types.js';
import type { StepUpOptions } from '../engine/options.js';
import type { Methods } from '../machines/parts/method.js';
import type { ApprovalsOptions } from '../screens/types.js';
import type { Field } from '../screens/view.js';
import type { ThemeProps } from './theme.js';

/** A method's open question. The page's Confirm button sends `text`, and `field.submit` sends any text at once. */
export interface Question {
  /** The `meta.question` of the state that asks, or the name of a `codeMethod`. */
  readonly name: string;
  readonly field: Field;
  readonly text: string;
  onChangeText(this: void, text: string): void;
}

type EngineParts = 'stepUp' | 'client' | 'setUp' | 'camera';

/**
 * The props that apply with either kind of engine. Each may be written inline. Without `onError`, the causes of faults
 * go to `console.warn`. The watch pauses while the app is in the background.
 */
export interface ScreenProps<Preview extends Guidance = Guidance>
  extends Omit<ApprovalsOptions<Preview>, EngineParts | 'notificationId' | 'clock' | 'now'>,
    ThemeProps {
  /** The id of one request to show alone, as in a checkout. */
  readonly request?: string | undefined;
  /** Draws the camera library's own view, which should fill its parent. A camera needs it. */
  readonly renderPreview?: ((preview: Preview) => ReactNode) | undefined;
  /** Draws a method's question in place of the text field. Return `undefined` to keep the field. */
  readonly renderQuestion?: ((question: Question) => ReactNode) | undefined;
  /** Pass false while a navigator keeps the screen out of sight. It then leaves the network and the back button alone. */
  readonly isActive?: boolean | undefined;
}

/**
 * The props from which the component creates its own engine. `headers` is read before each request. The others are
 * read once for each `url` and `account`.
 */
export interface VerifierProps<Preview extends Guidance = Guidance>
  extends Omit<VerifierClientOptions, 'signer'>,
    Pick<StepUpOptions, 'custom' | 'timeouts' | 'inspect'> {
  /** A stable id of the signed-in user. Each account has its own keys on this phone. */
  readonly account: string;
  /** The keys for level 3, from `createReactNativeKeys`. */
  readonly keys?: DeviceKeys | undefined;
  /** Creates the account's signer, for a verifier with `requireSignature`. */
  readonly createSigner?: ((options: { readonly account: string }) => KeySigner) | undefined;
  /** Creates the camera adapter for level 4. */
  readonly createCamera?: ((options: CameraAdapterOptions) => CameraAdapter<Preview>) | undefined;
  /** The methods that level-2 buttons can name, or a function that makes them from the client. */
  readonly methods?: Methods | ((client: ReturnType<typeof createVerifierClient>) => Methods) | undefined;
  /** Such as `AsyncStorage`. With it, the same code resumes a set-up after the app has restarted. */
  readonly storage?: SetUpStorage | undefined;
  readonly stepUp?: undefined;
}

/** The props for an engine of the app's own, which the component never disposes of. Give each account a new one. */
export interface EngineProps<Preview extends Guidance = Guidance>
  extends Pick<ApprovalsOptions<Preview>, EngineParts> {
  readonly stepUp: NonNullable<ApprovalsOptions['stepUp']>;
  readonly url?: undefined;
  readonly account?: undefined;
}

/** Props of `StepUpApprovals`. */
export type StepUpApprovalsProps<Preview extends Guidance = Guidance> = ScreenProps<Preview> &
  (VerifierProps<Preview> | EngineProps<Preview>);
