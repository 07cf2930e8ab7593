import { removeNoise, toOneLine } from './print-signature.mjs';
import { listDescendants, restoreNames } from './read-api.mjs';
import { readComment, readFirstSentence } from './read-comment.mjs';
import { ts } from './typescript.mjs';

const isMember = (node) => ts.isTypeElement(node) || ts.isClassElement(node);
const isPublic = (member) =>
  !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
  !(member.name && ts.isPrivateIdentifier(member.name));

/** Leaves out the `| undefined` that only repeats a member's question mark. */
function findShownType({ type, questionToken }) {
  if (!questionToken || !type || !ts.isUnionTypeNode(type)) return type;
  const others = type.types.filter(({ kind }) => kind !== ts.SyntaxKind.UndefinedKeyword);
  if (others.length > 1) return type;
  return ts.isParenthesizedTypeNode(others[0]) ? others[0].type : others[0];
}

/** Prints a node on one line, with `«n»` in place of the name that `links[n]` leads to. */
function printInline(node, links, findLink) {
  const link = findLink(node);
  if (link) return `«${links.push(link) - 1}»`;
  let text = '';
  let position = node.getStart();
  const source = node.getSourceFile().text;
  ts.forEachChild(node, (child) => {
    text += source.slice(position, child.getStart()) + printInline(child, links, findLink);
    position = child.end;
  });
  return text + source.slice(position, node.end);
}

function renderType(member, findLink) {
  const links = [];
  const print = (node) => printInline(node, links, findLink);
  const printAll = (nodes) => nodes.map(print).join(', ');
  const type = findShownType(member) ?? member.initializer;
  let text = type ? print(type) : '';
  if (member.parameters && !ts.isIndexSignatureDeclaration(member) && !ts.isAccessor(member)) {
    const generics = member.typeParameters ? `<${printAll(member.typeParameters)}>` : '';
    const parameters = member.parameters.filter(({ name }) => name.getText() !== 'this');
    text = `${generics}(${printAll(parameters)})${text && ` => ${text}`}`;
  }
  text = toOneLine(removeNoise(restoreNames(text)).replace(/\/\*\*.*?\*\//gs, ''));
  if (member.questionToken) text = text.replace(/ \| undefined$/, '');
  if (links.length === 0 && !text.includes('`')) return `\`${text}\``;
  const escaped = text.replaceAll('<', '&lt;').replace(/[[\]*`]/g, '\\$&');
  return `<code>${escaped.replace(/«(\d+)»/g, (_, index) => links[index])}</code>`;
}

function printName(member) {
  if (ts.isIndexSignatureDeclaration(member)) return `[${member.parameters[0].getText()}]`;
  if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) return `static ${member.name.getText()}`;
  return member.name?.getText() ?? (ts.isCallSignatureDeclaration(member) ? '()' : 'constructor');
}

/** An inline object's members get rows of their own. Those in a longer type get one only if they have a comment. */
function listRows(member, prefix, findLink) {
  const path = prefix + printName(member);
  const row = { path, isOptional: Boolean(member.questionToken), comment: readComment(member) };
  const type = findShownType(member);
  const described = listDescendants(member).filter((node) => isMember(node) && readComment(node).text);
  if (described.length > 0 && !member.parameters && ts.isTypeLiteralNode(type)) {
    const inner = type.members.flatMap((each) => listRows(each, `${path}.`, findLink));
    return [{ ...row, type: '`object`' }, ...inner];
  }
  const inner = described
    .filter((node) => ts.findAncestor(node.parent, isMember) === member)
    .flatMap((node) => listRows(node, `${path} › `, findLink));
  return [{ ...row, type: renderType(member, findLink) }, ...inner];
}

/** Whether Markdown has a list, a table or a code block, none of which fits in a table's cell. */
const hasBlocks = (text) => /^(```|[-|] |\|-|\d+\. )/m.test(text);

export const renderRow = (cells) =>
  `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('\n\n', '<br><br>').replaceAll('\n', ' ')).join(' | ')} |`;

/** Renders members as a table. What does not fit in a cell follows the table. */
export function renderMembers(members, findLink) {
  const rows = members.filter(isPublic).flatMap((member) => listRows(member, '', findLink));
  if (rows.length === 0) return [];
  const notes = [];
  const lines = rows.map(({ path, isOptional, type, comment: { text, examples } }) => {
    const isLong = hasBlocks(text);
    if (isLong) notes.push(`**About \`${path}\`**`, text);
    if (examples.length > 0) notes.push(`**Example of \`${path}\`**`, ...examples);
    return renderRow([
      `\`${path}${isOptional ? '?' : ''}\``,
      type,
      isLong ? `${readFirstSentence(text)} See below the table.` : text,
    ]);
  });
  return [['| Member | Type | Description |', '|---|---|---|', ...lines].join('\n'), ...notes];
}
