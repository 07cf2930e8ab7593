import { printDeclaration, restoreNames } from './read-api.mjs';
import { ts } from './typescript.mjs';

const maxLineLength = 100;

/** Removes `import("./file.js").` before a type, and `readonly` before a member, which nearly every member has. */
export const removeNoise = (text) => text.replace(/import\([^)]*\)\.|\breadonly (?=[\w'"-]+\??:)/g, '');

export const toOneLine = (text) => text.replace(/\s+/g, ' ').replace(/[;,] }/g, ' }');

/** The compiler indents by four, and gives every member a line. This joins the objects that are short. */
function tidy(text) {
  return removeNoise(text)
    .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2))
    .replace(/\{\n[^{}*]*\}/g, (object) =>
      toOneLine(object).length < maxLineLength ? toOneLine(object) : object,
    );
}

/** Prints a declaration for a code block. A long union or list of parameters gets a line for each part. */
export function printSignature(node) {
  const whole = tidy(printDeclaration(node));
  if (whole.split('\n').every((line) => line.length <= maxLineLength) && !/\} \| \{\n/.test(whole))
    return whole;
  const printPart = (part) => tidy(restoreNames(part.getFullText().trim())).replaceAll('\n', '\n  ');
  if (ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type)) {
    const head = node.getSourceFile().text.slice(node.name.getStart(), node.type.pos);
    return `type ${restoreNames(head)}${node.type.types.map((part) => `\n  | ${printPart(part)}`).join('')};`;
  }
  if (ts.isFunctionDeclaration(node)) {
    const generics = node.typeParameters ? `<${node.typeParameters.map(printPart).join(', ')}>` : '';
    const parameters = node.parameters.map((part) => `  ${printPart(part)},\n`).join('');
    return `function ${node.name.text}${generics}(\n${parameters}): ${tidy(restoreNames(node.type.getText()))};`;
  }
  return whole;
}
