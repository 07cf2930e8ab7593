import type { CameraAdapter, CameraPreview, Guidance } from '../adapters/camera/types.js';
import type { FullVerifierClient } from '../adapters/http/create-verifier-client.js';
import type { DeviceSetUp } from '../adapters/set-up/types.js';
import type { Clock } from '../engine/options.js';
import type { FullStepUp, LiveStepUp } from '../engine/types.js';
import type { Outcome } from '../protocol/outcome.js';
import type { NextStep, Words } from '../words/types.js';
import type { LanguagePack, Texts } from './languages/types.js';
import type { ApprovalsView, FieldStyle } from './view.js';

/** The options that choose the wording. */
export interface LanguageOptions {
  /** The person's languages as tags, best first, such as `navigator.languages`. Default: English. */
  readonly language?: string | readonly string[] | undefined;
  /** A language pack to use at once, instead of loading one. */
  readonly pack?: LanguagePack | undefined;
  /** Replaces any of the screens' own texts. */
  readonly texts?: Partial<Texts> | undefined;
  /** Replaces any of the words for outcomes. */
  readonly words?: Words | undefined;
}

/** Options of `createApprovals`. */
export interface ApprovalsOptions<Preview extends Guidance = CameraPreview> extends LanguageOptions {
  /** The engine. Pass `undefined` if it could not be created, and the screen says that the app is at fault. */
  readonly stepUp: (LiveStepUp & Partial<FullStepUp>) | undefined;
  /** Adds "This was not me", the devices and the history. */
  readonly client?:
    | Pick<
        FullVerifierClient,
        'report' | 'listCredentials' | 'revokeCredential' | 'deleteFace' | 'getHistory'
      >
    | undefined;
  /** Adds the notice that this device is not set up, and the page that sets it up. */
  readonly setUp?: DeviceSetUp | undefined;
  /** Whether a set-up asks the person for a code, which becomes its `approval`. Default true. */
  readonly asksForApproval?: boolean | undefined;
  /** The name under which a set-up enrols this device. */
  readonly deviceName?: string | undefined;
  /** The camera adapter, whose preview and hints are shown during a selfie and while a face is enrolled. */
  readonly camera?: Pick<CameraAdapter<Preview>, 'getSnapshot' | 'subscribe'> | undefined;
  /** Shows this request alone, as in a checkout. */
  readonly notificationId?: string | undefined;
  /** Changes the field of a method's question, by the question's name. A code has a numeric keypad by default. */
  readonly fields?: Readonly<Record<string, Partial<FieldStyle>>> | undefined;
  /** The next steps that the app can serve, such as `sign-in`. Each gets a button where it is the advice. */
  readonly nextSteps?:
    | Readonly<Partial<Record<Exclude<NextStep, 'none' | 'wait'>, () => unknown>>>
    | undefined;
  /** How long a button ignores presses after it appears, in milliseconds. Default 500. A test may pass 0. */
  readonly tapGuardMs?: number | undefined;
  /** Replaces the system's timers, for instance in a test. */
  readonly clock?: Clock | undefined;
  /** The time in epoch milliseconds, for the countdown alone. The server decides what has expired. Default `Date.now`. */
  readonly now?: (() => number) | undefined;
  /** Hears how each attempt ended. */
  readonly onOutcome?: ((outcome: Outcome) => unknown) | undefined;
  /** Receives the causes that a developer needs, and errors that listeners throw. */
  readonly onError?: ((error: unknown) => unknown) | undefined;
}

/** How a part of the screens reports to the whole. */
export interface Callbacks {
  /** Asks for a new view. */
  onChange(this: void): void;
  onError(this: void, error: unknown): void;
}

/** The approvals screen as a store. Its methods can be called unbound. */
export interface Approvals<Preview extends Guidance = CameraPreview> {
  /** Returns the same object until something changes, as `useSyncExternalStore` requires. */
  getSnapshot(this: void): ApprovalsView<Preview>;
  /** Calls the listener at once and after each change, as Svelte requires. Returns the function that unsubscribes. */
  subscribe(this: void, listener: (view: ApprovalsView<Preview>) => void): () => void;
  /** Replaces all four language options. An open prompt stays open. */
  setLanguage(this: void, options: LanguageOptions): void;
  /** Pass false while the app is in the background, to pause the watch and the countdown. An open prompt stays open. */
  setActive(this: void, isActive: boolean): void;
  /** Ends the watch, the prompt and any set-up, and leaves an empty view. The engine stays usable. */
  dispose(this: void): void;
}
