import type { CameraPreview, Guidance } from '../adapters/camera/types.js';
import type { AttemptSnapshot } from '../engine/types.js';
import type { Outcome } from '../protocol/outcome.js';
import type { Explanation } from '../words/types.js';

/** How to colour a message. An answer that may have been recorded is a `warning`, and never an `error`. */
export type Tone = Explanation['tone'];

/** Something to press. A handler ignores a press that is not allowed, so a view checks nothing itself. */
export interface Button {
  /** Unique among its siblings. A request's own button has `action:` and its `action` value. */
  readonly key: string;
  /** The button's caption. */
  readonly label: string;
  /** A line that describes the button, such as what it will ask for. It is not part of the accessible name. */
  readonly note?: string | undefined;
  /** How to style it. */
  readonly kind: 'primary' | 'secondary' | 'plain' | 'danger';
  /** Dim it, and set `aria-disabled`. Keep it focusable and at the same size. */
  readonly isDisabled: boolean;
  /** It has only just appeared under the finger, and ignores presses. Set `aria-disabled`, but do not dim it. */
  readonly isGuarded: boolean;
  /**
   * Call it straight from the tap's event handler, because a passkey needs the gesture. Pass the text of the page's
   * field, if there is one.
   */
  press(this: void, fieldText?: string): void;
}

/** How a field looks and what helps to fill it in. */
export interface FieldStyle {
  readonly label: string;
  /** The value of `inputMode`. */
  readonly keypad: 'numeric' | 'text';
  readonly autocomplete: 'current-password' | 'one-time-code' | 'off';
  /** Whether to hide what is typed. */
  readonly isSecret: boolean;
}

/**
 * A text field. The view holds its text, so that no secret is ever in a snapshot. Turn off spell checks and automatic
 * capitals, and set no `maxLength`, which would cut a paste.
 */
export interface Field extends FieldStyle {
  /** What the field asks for. */
  readonly kind: 'number' | 'password' | 'code' | 'question' | 'approval';
  /** The name of the method's question that it asks. It stays while a code is being checked. */
  readonly question?: string | undefined;
  /** Empty the field and focus it whenever this changes. */
  readonly key: string;
  /** What was wrong with the last entry, with the attempts left. */
  readonly error?: string | undefined;
  /** For a host that draws its own field. It is absent until an entry has been wrong. */
  readonly attemptsLeft?: number | undefined;
  /** Returns what the field should hold after typing or a paste. */
  clean(this: void, text: string): string;
  /** Call it for the Enter key. It does what the page's first button does, unless that would give consent. */
  submit(this: void, text: string): void;
}

/** A request, a past request or a device. Its texts come from a server: draw them as text, whole, with `dir="auto"`. */
export interface Card {
  readonly key: string;
  readonly title: string;
  /** It may hold line breaks. */
  readonly text: string;
  /** The time left, or a date. Always keep one line for it, so that a change moves nothing. Never announce it. */
  readonly time?: string | undefined;
  /** The answer that is being given or was given, or how the request ended. */
  readonly answer?: string | undefined;
  /** The request has left, and the card only keeps its place. Dim it, and keep its size. */
  readonly isClosed?: boolean | undefined;
  /** The card's own buttons, such as the answers to a request. */
  readonly buttons: readonly Button[];
}

/** A message about the list. `announcement` already speaks it. */
export interface Notice {
  /** Which notice this is. */
  readonly key:
    | 'connecting'
    | 'empty'
    | 'notOpen'
    | 'offline'
    | 'signedOut'
    | 'misconfigured'
    | 'insecure'
    | 'notSetUp'
    | 'invalid';
  readonly tone: Tone;
  readonly title: string;
  readonly text: string;
  readonly buttons: readonly Button[];
}

/** The open camera. */
export interface CameraView<Preview extends Guidance = CameraPreview> {
  /** The camera adapter's own preview. In a browser it has `stream` and `mirror`. */
  readonly preview: Preview;
  /** The preview's accessible name. */
  readonly label: string;
  /** What the person should do now. */
  readonly instruction: string;
  /** What is wrong with the picture. Always keep a line for it. */
  readonly hint?: string | undefined;
  /** Which movement this is, and how many there are. It is absent before the first. */
  readonly progress?: { readonly value: number; readonly max: number; readonly label: string } | undefined;
}

/** What a page is for. Every page is drawn in the same way, so this serves only styles, slots and tests. */
export type PageName =
  | 'requests'
  | 'number'
  | 'password'
  | 'code'
  | 'question'
  | 'check'
  | 'device'
  | 'consent'
  | 'camera'
  | 'sending'
  | 'outcome'
  | 'report'
  | 'set-up'
  | 'devices'
  | 'remove'
  | 'history'
  | 'result';

/**
 * All that is on the screen. Draw the parts in the order in which they are declared here: nothing that comes and goes
 * then stands above a request's buttons, and a long request cannot push the camera out of sight.
 */
export interface Page<Preview extends Guidance = CameraPreview> {
  /**
   * When it changes, scroll to the top and focus the field, or else the title. Never focus a button, which a key that
   * is still held down would press.
   */
  readonly key: string;
  /** What the page is for. */
  readonly name: PageName;
  readonly title: string;
  /** Present on an outcome or a result, whose title and text it colours. */
  readonly tone?: Tone | undefined;
  /** Buttons beside the title, which lead to other pages. */
  readonly toolbar: readonly Button[];
  readonly text?: string | undefined;
  /** Present while the camera is open. */
  readonly camera?: CameraView<Preview> | undefined;
  /** A card that has not changed is the same object as before, so a view can skip it. */
  readonly cards: readonly Card[];
  /** Messages about the list, such as that the app is offline. */
  readonly notices: readonly Notice[];
  /** Present if the page asks the person to type something. */
  readonly field?: Field | undefined;
  /** What the page is waiting for. Draw it with a spinner. */
  readonly status?: string | undefined;
  /** The page's own buttons, such as Confirm and Cancel. */
  readonly buttons: readonly Button[];
  /** Call it for Escape, or Android's back button. It is absent where there is no way back. */
  readonly back?: (() => void) | undefined;
  /** The step-up in progress. To draw a method's own question, read `field.question` and call `field.submit`. */
  readonly attempt?: AttemptSnapshot | undefined;
  /** The outcome that an `outcome` page explains. */
  readonly outcome?: Outcome | undefined;
}

/** What to draw. Every text is final. */
export interface ApprovalsView<Preview extends Guidance = CameraPreview> {
  /** The tag of the language that the screen's own texts are in, for `lang`. */
  readonly language: string;
  /** The writing direction of that language, for `dir`. */
  readonly direction: 'ltr' | 'rtl';
  /** The page to draw. */
  readonly page: Page<Preview>;
  /** For one live region that outlives the pages. Speak it when `text` changes, and interrupt if it is urgent. */
  readonly announcement: { readonly text: string; readonly isUrgent: boolean };
}
