import type { createVerifierClient } from '../adapters/http/create-verifier-client.js';
import type { VerifierClientOptions } from '../adapters/http/types.js';
import type { StepUpOptions } from '../engine/options.js';
import type { AttemptSnapshot } from '../engine/types.js';
import type { Methods } from '../machines/parts/method.js';
import type { Outcome } from '../protocol/outcome.js';
import type { ApprovalsOptions } from '../screens/types.js';

/** The rarer options of the client, the engine and the screens. They are read when the element starts. */
export interface ElementOptions
  extends Pick<VerifierClientOptions, 'credentials' | 'fetch'>,
    Pick<StepUpOptions, 'custom' | 'timeouts'>,
    Pick<ApprovalsOptions, 'asksForApproval' | 'deviceName' | 'fields' | 'tapGuardMs' | 'clock' | 'now'> {
  /** With the host's own engine, this adds "This was not me", the devices and the history. */
  readonly client?: ApprovalsOptions['client'];
  /** With the host's own engine, this adds the set-up. */
  readonly setUp?: ApprovalsOptions['setUp'];
  /** With the host's own engine, this adds the selfie's preview. */
  readonly camera?: ApprovalsOptions['camera'];
}

/**
 * The properties of `<stepup-approvals>`. The first five are attributes too. `methods`, `inspect` and `options` are read
 * when the element starts, so a framework's render never closes a prompt. Nor does moving the element.
 */
export interface ApprovalsProperties {
  /** Where the verifier is mounted, such as `/stepup`. */
  url?: string | undefined;
  /** A stable id of the signed-in user. It names this browser's key, and is never sent. */
  account?: string | undefined;
  /** The id of one request to show alone, as in a checkout. */
  request?: string | undefined;
  /** Language tags, best first, separated by commas. Default: the page's language, and then the browser's. */
  language?: string | undefined;
  /** Default: the system's. */
  theme?: 'light' | 'dark' | undefined;
  /** The host's own authentication headers. The latest value is used for each request. */
  headers?: VerifierClientOptions['headers'];
  /**
   * The methods that buttons can name, or a function that makes them from the element's client. Without a bundler,
   * import `codeMethod` and the rest from `methods.js`, which lies beside `elements.js`.
   */
  methods?: Methods | ((client: ReturnType<typeof createVerifierClient>) => Methods) | undefined;
  /** Receives the inspection events of the element's own engine. */
  inspect?: StepUpOptions['inspect'];
  /**
   * The host's own engine, which takes the place of `url`. The element never disposes of it. Pass its `client`, `setUp`
   * and `camera` in `options`.
   */
  stepUp?: ApprovalsOptions['stepUp'];
  /** Replaces any of the screens' own texts. */
  texts?: ApprovalsOptions['texts'];
  /** Replaces any of the words for outcomes. */
  words?: ApprovalsOptions['words'];
  /** The next steps that the app can serve, such as `sign-in`. Each gets a button where it is the advice. */
  nextSteps?: ApprovalsOptions['nextSteps'];
  /** The rarer options. */
  options?: ElementOptions | undefined;
}

/** The element's events. They bubble, also out of a shadow root. */
export interface ApprovalsEventMap {
  /** An attempt has ended. */
  'stepup-outcome': CustomEvent<Outcome>;
  /** A cause for the developer. It is also written to the console, unless a listener calls `preventDefault`. */
  'stepup-error': CustomEvent<unknown>;
  /** A method asks a question, or asks it again. */
  'stepup-question': CustomEvent<{ readonly name: string; readonly attempt: AttemptSnapshot }>;
}

/** The whole approvals screen. */
export interface StepUpApprovalsElement extends HTMLElement, ApprovalsProperties {
  /** Answers a method's open question, for a host that draws it in the slot `question-NAME`. */
  answer(text: string): void;
}
