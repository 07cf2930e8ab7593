import type { Action } from '../protocol/actions.js';
import { describe, describePath, type Path } from '../protocol/describe.js';
import { displayText } from '../protocol/display-text.js';
import { localize } from '../protocol/localize.js';
import type { GenerateRvnRequest } from '../protocol/request.js';

/** Something that a server accepts, and that the sender is unlikely to mean. */
export interface Warning {
  readonly code: 'text-direction' | 'broken-character' | 'same-caption';
  readonly path: Path;
  readonly message: string;
}

type DisplayedParts = Partial<Pick<GenerateRvnRequest, 'msg' | 'notification_msg'>> & {
  readonly actions: readonly Action[];
};

const warning = (code: Warning['code'], path: Path, text: string): Warning => ({
  code,
  path,
  message: `${describePath(path)}: ${text}`,
});

const describeCodeUnit = (text: string, index: number) =>
  `U+${text.charCodeAt(index).toString(16).toUpperCase()} at character ${index + 1}`;

function* checkText(text: string, path: Path): Generator<Warning> {
  const shown = displayText(text);
  if (shown !== text) {
    let index = 0;
    while (shown[index] === text[index]) index++;
    const found = `found ${describeCodeUnit(text, index)}, a direction override or a run that is not closed or not opened`;
    yield warning(
      'text-direction',
      path,
      `${found}. It can reorder an amount: screens get the text without it, and it is still signed.`,
    );
  }
  const surrogateIndex = text.search(/\p{Surrogate}/u);
  if (surrogateIndex >= 0) {
    const found = `found ${describeCodeUnit(text, surrogateIndex)}, half of a character, as when text is cut inside an emoji`;
    yield warning('broken-character', path, `${found}. It is kept and signed, and no screen can draw it.`);
  }
}

function* checkTexts(value: unknown, path: Path): Generator<Warning> {
  if (typeof value === 'string') yield* checkText(value, path);
  if (typeof value !== 'object' || value === null) return;
  for (const [key, item] of Object.entries(value))
    yield* checkTexts(item, [...path, Array.isArray(value) ? Number(key) : key]);
}

/** Normalises a caption, so that two which look the same on screen are equal. */
const normalizeCaption = (caption: string) =>
  caption
    .normalize('NFC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/\s+/g, ' ')
    .trim();

function* checkCaptions({ msg = [], actions }: DisplayedParts, actionsPath: Path): Generator<Warning> {
  const views = msg.length > 0 ? msg.map((message) => [message]) : [[]];
  for (const [index, messages] of views.entries()) {
    const captions = localize({ messages, actions }).actions.map(({ caption }) => normalizeCaption(caption));
    for (const [position, { label, action }] of actions.entries()) {
      const first = captions.indexOf(captions[position] as string);
      if (first === position) continue;
      const path = msg.length > 0 ? ['msg', index, 'label', label] : [...actionsPath, position, 'label'];
      const buttons = `${describe(actions[first]?.action)} and ${describe(action)}`;
      yield warning(
        'same-caption',
        path,
        `the buttons that send ${buttons} both show ${describe(captions[position])}.`,
      );
    }
  }
}

/** Finds the warnings for a valid request. `actionsPath` is where the buttons are in its document. */
export const findWarnings = (request: DisplayedParts, actionsPath: Path): Warning[] => [
  ...checkTexts(request.notification_msg, ['notification_msg']),
  ...checkTexts(request.msg, ['msg']),
  ...checkTexts(request.actions, actionsPath),
  ...checkCaptions(request, actionsPath),
];
