import { printDeclaration, restoreNames } from './read-api.mjs';
import { ts } from './typescript.mjs';

const maxLineLength = 100;

/** Removes `import("./file.js").` before a type, and `readonly` before a member, which nearly every member has. */
export const removeNoise = (text) => text.replace(/import\([^)]*\)\.|\breadonly (?=[\w'"-]+\??:)/g, '');

export const toOneLine = (text) => text.replace(/\s+/g, ' ').replace(/[;,] }/g, ' }');

/** The compiler indents by four, and gives every member a line. This joins the objects that are short. */
function tidy(text) {
  return removeNoise(text)
    .replace(/^ +/gm, (indent) => indent.slice(Math.floor(indent.length / 2)))
    .replace(/\{\n[^{}*]*\}/g, (object) =>
      toOneLine(object).length < maxLineLength ? toOneLine(object) : object,
    );
}

/** Prints one variant of a union or one parameter on its own line, below its comment. */
function printPart(part, prefix) {
  const comment = part.getFullText().slice(0, part.getLeadingTriviaWidth()).trim();
  const text = `${comment && `${comment}\n`}${prefix}${part.getText()}`;
  return `\n${tidy(restoreNames(text))}`.replaceAll('\n', '\n  ');
}

/** Prints a declaration for a code block. A long union or list of parameters gets a line for each part. */
export function printSignature(node) {
  const whole = tidy(printDeclaration(node));
  const hasLongLine = whole.split('\n').some((line) => line.length > maxLineLength);
  if (!hasLongLine && !whole.includes('\n')) return whole;
  const printHead = (end) => restoreNames(node.getSourceFile().text.slice(node.name.getStart(), end));
  if (ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type)) {
    return `type ${printHead(node.type.pos)}${node.type.types.map((part) => printPart(part, '| ')).join('')};`;
  }
  if (ts.isFunctionDeclaration(node) && node.parameters.length > 0) {
    const parameters = node.parameters.map((part) => `${printPart(part, '')},`).join('');
    return `function ${printHead(node.parameters.pos)}${parameters}\n): ${tidy(restoreNames(node.type.getText()))};`;
  }
  return whole;
}
