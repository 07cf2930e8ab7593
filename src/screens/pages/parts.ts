import type { Guidance } from '../../adapters/camera/types.js';
import { localize } from '../../protocol/localize.js';
import type { Notification } from '../../protocol/notification.js';
import type { NextStep } from '../../words/types.js';
import type { Commands } from '../commands.js';
import type { ConnectionStatus } from '../connection.js';
import type { Texts } from '../languages/types.js';
import type { NavigationEvent, PageData } from '../navigation.js';
import type { OpenPage } from '../open-page.js';
import type { Pacer } from '../pacer.js';
import type { RequestList } from '../request-list.js';
import type { ApprovalsOptions } from '../types.js';
import type { Button, Card, Field, Page } from '../view.js';
import type { Wording } from '../wording.js';

/** A page without its key and its empty parts. */
export type PageDraft = Pick<Page, 'name' | 'title'> & Partial<Page<Guidance>>;

/** What a page is built from. */
export interface Scene extends Wording {
  readonly options: ApprovalsOptions<Guidance>;
  readonly commands: Commands;
  readonly connection: ConnectionStatus;
  readonly list: RequestList;
  readonly pacer: Pacer;
  readonly data: PageData;
  readonly page: OpenPage;
  send(event: NavigationEvent): void;
  /** Answers a request, after asking for its number if it needs one. */
  tap(notification: Notification, action: string, number?: string): void;
  closeOutcome(this: void): void;
}

type Handler = (fieldText?: string) => unknown;

/** Builds a button. Without a handler, it is disabled. */
export function buildButton(
  scene: Scene,
  key: keyof Texts,
  kind: Button['kind'],
  handler: Handler | false | undefined,
  isGuarded = () => scene.pacer.isGuarded(),
): Button {
  return {
    key,
    label: scene.say(key),
    kind,
    isDisabled: !handler,
    isGuarded: isGuarded(),
    press: scene.page.whileOpen((fieldText) => handler && !isGuarded() && handler(fieldText)),
  };
}

/** For a button that a stray tap cannot misuse: one that leaves, or one that needs typed text. */
export const unguarded = () => false;

export const goHome = (scene: Scene) => () => scene.send({ type: 'home' });

/** The end of a page: its buttons, then the one that leaves it, which Escape presses too. */
export function withExit(
  scene: Scene,
  buttons: readonly (Button | false | undefined)[],
  key: 'back' | 'cancel' = 'back',
  handler: (() => unknown) | false = goHome(scene),
) {
  const exit = buildButton(scene, key, 'plain', handler, unguarded);
  return { buttons: [...buttons, exit].filter((button) => !!button), back: handler ? exit.press : undefined };
}

/** The button for a next step, if the app or these screens can serve it. */
export function buildNextStep(scene: Scene, next: NextStep, retry?: () => void): Button[] {
  if (next === 'none' || next === 'wait') return [];
  const { options, commands } = scene;
  const builtIn: Partial<Record<NextStep, (() => void) | undefined>> = {
    'try-again': retry,
    enrol: options.setUp && commands.openSetUp,
    'check-history': options.client && commands.openHistory,
  };
  const handler = options.nextSteps?.[next] ?? builtIn[next];
  return handler ? [buildButton(scene, next, 'primary', () => handler())] : [];
}

/** The end of an outcome or a result: its next step, if there is one, and Close, which Escape presses too. */
export function withClose(scene: Scene, nextStep: readonly Button[], handler: () => void) {
  const close = buildButton(scene, 'close', nextStep.length > 0 ? 'secondary' : 'primary', handler);
  return { buttons: [...nextStep, close], back: close.press };
}

/** A request without its buttons, and with the answer that was chosen. */
export function quoteRequest({ say, languages }: Scene, notification: Notification, action?: string): Card {
  const { subject, message, actions } = localize(notification, languages);
  const answer = actions.find((button) => button.action === action)?.caption;
  return {
    key: notification.id,
    title: subject.trim() || say('request'),
    text: message,
    answer: answer && say('yourAnswer', { answer }),
    buttons: [],
  };
}

/** Pasted text may hold spaces and invisible marks. Digits of every script are kept, and secrets are left alone. */
export const keepDigits = (text: string) => text.replace(/\P{Nd}/gu, '');
export const dropSpaces = (text: string) => text.replace(/[\s\p{Cf}]/gu, '');

/** Builds a field. `take` returns whether it took the text. Without it, the field is busy and takes nothing. */
export function buildField(
  scene: Scene,
  description: Pick<Field, 'kind' | 'label'> & Partial<Field>,
  take: ((text: string) => boolean | undefined) | false | undefined,
): Field {
  const { clean = (text) => text, error, kind } = description;
  return {
    keypad: 'text',
    autocomplete: 'off',
    isSecret: false,
    ...description,
    key: scene.page.fieldKey,
    error: scene.page.wasHeldBack ? scene.say(kind === 'number' ? 'numberIncomplete' : 'required') : error,
    clean,
    submit: scene.page.whileOpen((text = '') => take && scene.page.noteEntry(take(clean(text)) === true)),
  };
}

export const buildSubmit = (scene: Scene, field: Field, isEnabled: boolean) =>
  buildButton(scene, 'confirm', 'primary', isEnabled && ((text = '') => field.submit(text)), unguarded);

/** The open camera, or what it is waiting for. */
export function describeCamera({
  options,
  say,
}: Pick<Scene, 'say'> & { readonly options: Pick<Scene['options'], 'camera'> }): Pick<
  PageDraft,
  'camera' | 'status'
> {
  const { status, preview } = options.camera?.getSnapshot() ?? {};
  if (!preview) return { status: say(status === 'checking' ? 'checkingSelfie' : 'openingCamera') };
  const { instruction, hint, step, steps } = preview;
  return {
    camera: {
      preview,
      label: say('preview'),
      instruction: say(instruction),
      hint: hint && say(hint),
      progress: step > 0 ? { value: step, max: steps, label: say('progress', { step, steps }) } : undefined,
    },
  };
}
