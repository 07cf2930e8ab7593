/** The font of each kind of text in a chart. Measuring and drawing both use this table, so that text fits its box. */
export const fonts = {
  name: { size: 13.5, weight: 600 },
  note: { size: 11.5, weight: 450 },
  label: { size: 12, weight: 450 },
  result: { size: 11, weight: 450 },
  tag: { size: 10.5, weight: 600 },
} as const;

type Font = keyof typeof fonts;

export const fontFamily = 'Inspector, Inter, system-ui, sans-serif';

/** One piece of text and its position. `y` is its vertical middle. */
export interface PlacedText {
  readonly text: string;
  readonly font: Font;
  /** The tone decides the colour. */
  readonly tone: 'plain' | 'quiet' | 'guard' | 'role';
  readonly x: number;
  readonly y: number;
}

let canvasContext: CanvasRenderingContext2D | null | undefined;

/** Await this before measuring any text. If the font fails to load, the fallback font is both measured and drawn. */
export const loadFont = () => document.fonts.load('12px Inspector').catch(() => {});

export function measureTextWidth(text: string, font: Font): number {
  canvasContext ??= document.createElement('canvas').getContext('2d');
  const { size, weight } = fonts[font];
  if (!canvasContext) return text.length * size * 0.6;
  // Text is measured at ten times its size, because small text is rounded to whole pixels and the chart can be
  // zoomed.
  canvasContext.font = `${weight} ${size * 10}px ${fontFamily}`;
  return Math.ceil(canvasContext.measureText(text).width / 10);
}

/** Breaks a text between words. What does not fit in `maxLines` is cut from the last line. */
export function wrap(text: string, lineLength: number, maxLines: number): string[] {
  const lines: string[] = [];
  for (const word of text.trim().split(/\s+/)) {
    const joined = `${lines.at(-1)} ${word}`;
    const fits = lines.length > 0 && joined.length <= lineLength;
    if (fits || lines.length === maxLines) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines.map((line) => shorten(line, lineLength));
}

/** Shortens a long text, so that one name cannot stretch the whole chart. A tooltip has the rest. */
export function shorten(text: string, maxLength = 56): string {
  const characters = [...text.slice(0, 4 * maxLength).replace(/\s+/g, ' ')];
  return characters.length > maxLength
    ? `${characters.slice(0, maxLength - 1).join('')}…`
    : characters.join('');
}
