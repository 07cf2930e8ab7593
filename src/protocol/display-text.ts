// Matches explicit direction controls, and the paragraph separators that end every open run (Unicode UAX #9, rules X1
// to X8).
// biome-ignore lint/suspicious/noControlCharactersInRegex: three of them separate paragraphs
const controls = /[\u202a-\u202e\u2066-\u2069\n\r\x1c-\x1e\x85\u2029]/g;
const embedLeftToRight = '\u202a';
const closeEmbedding = '\u202c';
const overrideLeftToRight = '\u202d';
const overrideRightToLeft = '\u202e';
const closeIsolate = '\u2069';

const isIsolate = (control: string) => control >= '\u2066';

/**
 * Makes untrusted text safe to display. It removes direction overrides and unclosed direction runs, which could
 * reorder an amount. Letters, marks and closed runs stay, so Arabic, Hebrew and Persian are unchanged.
 *
 * A closed left-to-right override, as around a copied phone number, becomes an embedding. A run counts as closed only
 * within its own paragraph, and a closer with no opener is removed.
 *
 * Use the result only for display. Never sign or submit it.
 *
 * @example
 * ```ts
 * import { displayText } from 'stepup-engine';
 *
 * displayText('Pay \u202e048 EUR'); // 'Pay 048 EUR'
 * ```
 */
export function displayText(text: string): string {
  if (!/[\u202a-\u202e\u2066-\u2069]/.test(text)) return text;
  // An unclosed run is dropped. Closing it at the end of the text would still let it reorder an amount that follows a
  // name.
  const kept = new Map<number, string>();
  let open: number[] = [];
  let isolates = 0;
  const keep = (opener: string, from: number, to: number) => kept.set(from, opener).set(to, text.charAt(to));

  for (const { 0: control, index } of text.matchAll(controls)) {
    if (control === closeEmbedding) {
      const from = open[open.length - 1];
      if (from === undefined || isIsolate(text.charAt(from))) continue;
      open.pop();
      const opener = text.charAt(from);
      // Phones wrap a copied number in an override. Turning it into an embedding keeps the digit groups in order.
      if (opener === overrideLeftToRight) keep(embedLeftToRight, from, index);
      else if (opener !== overrideRightToLeft) keep(opener, from, index);
    } else if (control === closeIsolate) {
      if (isolates === 0) continue;
      let from = open.pop() as number;
      while (!isIsolate(text.charAt(from))) from = open.pop() as number;
      isolates--;
      keep(text.charAt(from), from, index);
    } else if (control >= '\u202a') {
      open.push(index);
      if (isIsolate(control)) isolates++;
    } else {
      kept.set(index, control);
      [open, isolates] = [[], 0];
    }
  }
  return text.replace(controls, (_, index: number) => kept.get(index) ?? '');
}
