import { ts } from './typescript.mjs';

const labelsByTag = {
  deprecated: '**Deprecated.** ',
  default: 'Default: ',
  defaultValue: 'Default: ',
  remarks: '',
  returns: 'Returns ',
  see: 'See ',
  throws: 'Throws ',
};

/** Reads a declaration's TSDoc as Markdown. The text of each tag but `@example` becomes a paragraph of `text`. */
export function readComment(node) {
  const comment = ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc);
  const source = (comment?.getText() ?? '').replace(/^\/\*\*|\*\/$/g, '').replace(/^ *\* ?/gm, '');
  const [summary, ...blocks] = source.split(/^ *(?=@\w+(?:\s|$))/m).map((part) => part.trim());
  if (summary.startsWith('@')) blocks.unshift(summary);
  const paragraphs = summary.startsWith('@') ? [] : [summary];
  const result = { summary: paragraphs.join(), examples: [], isDeprecated: false };
  for (const block of blocks) {
    const [, tag, text] = block.match(/^@(\w+)\s*(.*)$/s);
    if (tag === 'deprecated') result.isDeprecated = true;
    if (tag === 'example') result.examples.push(text);
    else if (tag === 'param') paragraphs.push(text.replace(/^(\S+)( -)?/, '`$1`:'));
    else if (tag in labelsByTag) paragraphs.push(labelsByTag[tag] + text);
    else throw new Error(`The reference cannot show @${tag}, in ${node.getSourceFile().fileName}.`);
  }
  return { ...result, text: paragraphs.filter(Boolean).join('\n\n') };
}

export const readFirstSentence = (text) => text.split(/(?<=\.)\s+(?=[A-Z`])|\n\n/)[0];
