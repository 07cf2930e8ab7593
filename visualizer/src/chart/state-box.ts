import type { ChartState } from './chart.js';
import type { Point, Size } from './geometry.js';
import { measureTextWidth, type PlacedText, shorten, wrap } from './text.js';

/** The size of a state's box, and the texts in it. */
export interface StateBox extends Size {
  readonly texts: readonly PlacedText[];
  /** The position of the icon beside the "app call" or "callback" tag. */
  readonly tagIcon?: Point | undefined;
}

const roleNames = { call: 'app call', callback: 'callback', question: 'asks' } as const;

const padding = 11;
const iconWidth = 14;
const noteLineHeight = 14;

/** A long note gets short lines, because a chart runs out of width sooner than of height. */
const wrapNote = (note: string) => (note.length > 44 ? wrap(note, 34, 4) : [note]);

function findNote({ name, role, description, history, invokes }: ChartState): string | undefined {
  if (role && role.name !== name) return role.name;
  if (history) return description ?? `${history} history`;
  return (
    description ??
    (invokes.length > 0 ? `invokes ${invokes.map((invoke) => invoke.name).join(', ')}` : undefined)
  );
}

export function layOutStateBox(state: ChartState, minWidth = 0): StateBox {
  const { role } = state;
  const name = shorten(state.name);
  const note = findNote(state) ?? '';
  const noteLines = wrapNote(note);
  const noteWidths = noteLines.map((line) => measureTextWidth(line, 'note'));
  const tag = role ? roleNames[role.kind] : '';
  const tagWidth = measureTextWidth(tag, 'tag');
  const firstLineWidth = measureTextWidth(name, 'name') + (role ? padding + iconWidth + tagWidth : 0);
  const width = Math.max(minWidth, Math.max(firstLineWidth, ...noteWidths) + 2 * padding);
  const texts: PlacedText[] = [
    { text: name, font: 'name', tone: 'plain', x: padding, y: note ? 15 : 17 },
    ...noteLines.map(
      (text, line): PlacedText => ({
        text,
        font: 'note',
        tone: role ? 'role' : 'quiet',
        x: padding,
        y: 31.5 + line * noteLineHeight,
      }),
    ),
    { text: tag, font: 'tag', tone: 'role', x: width - padding - tagWidth, y: 14.5 },
  ];
  return {
    width,
    height: note ? 31 + noteLines.length * noteLineHeight : 34,
    texts: texts.filter(({ text }) => text),
    tagIcon: role && { x: width - padding - tagWidth - iconWidth, y: 14.5 },
  };
}
