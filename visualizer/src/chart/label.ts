import type { Transition } from './chart.js';
import type { Box, Size } from './geometry.js';
import { measureTextWidth, type PlacedText, shorten } from './text.js';

/** The transitions that share one arrow, each in a row of its own. */
export interface Label extends Size {
  readonly kind: 'on-arrow' | 'ending' | 'any-state' | 'own';
  readonly heading?: PlacedText | undefined;
  readonly rows: readonly Row[];
}

interface Row extends Box {
  readonly transition: Transition;
  readonly texts: readonly PlacedText[];
}

const lineHeight = 16;
const padding = { x: 7, y: 2 };
const space = 4;
const indent = 10;
const resultGap = 10;
/** A wider row puts its guard on a second line. */
const maxRowWidth = 250;

function measureRow(transition: Transition) {
  const event = shorten(transition.event);
  const result = shorten(transition.result ?? '', 24);
  const guard = transition.guard ? `[${shorten(transition.guard)}]` : '';
  const eventWidth = measureTextWidth(event, 'label');
  const resultWidth = measureTextWidth(result, 'result');
  const restWidth =
    (guard ? space + measureTextWidth(guard, 'label') : 0) + (result ? resultGap + resultWidth : 0);
  const wraps = guard !== '' && eventWidth + restWidth > maxRowWidth;
  const width = wraps ? Math.max(eventWidth, indent + restWidth - space) : eventWidth + restWidth;
  return { transition, event, guard, result, eventWidth, resultWidth, wraps, width: width + 2 * padding.x };
}

export function layOutLabel(transitions: readonly Transition[], kind: Label['kind'], minWidth = 0): Label {
  const measured = transitions.map(measureRow);
  const heading: PlacedText | undefined =
    kind === 'any-state'
      ? {
          text: 'From any state',
          font: 'tag',
          tone: 'quiet',
          x: padding.x,
          y: padding.y + lineHeight / 2 + 1,
        }
      : undefined;
  const headingWidth = heading ? measureTextWidth(heading.text, heading.font) + 2 * padding.x : 0;
  const width = Math.max(minWidth, headingWidth, ...measured.map((row) => row.width));
  let top = padding.y + (heading ? lineHeight : 0);

  const rows = measured.map(({ transition, event, guard, result, eventWidth, resultWidth, wraps }): Row => {
    const height = wraps ? 2 * lineHeight - 2 : lineHeight;
    const lastLine = top + height - lineHeight / 2;
    const texts: PlacedText[] = [
      { text: event, font: 'label', tone: 'plain', x: padding.x, y: top + lineHeight / 2 },
      {
        text: guard,
        font: 'label',
        tone: 'guard',
        x: padding.x + (wraps ? indent : eventWidth + space),
        y: lastLine,
      },
      { text: result, font: 'result', tone: 'quiet', x: width - padding.x - resultWidth, y: lastLine },
    ];
    const row = { transition, texts: texts.filter(({ text }) => text), x: 0, y: top, width, height };
    top += height;
    return row;
  });
  return { kind, heading, rows, width, height: top + padding.y };
}
