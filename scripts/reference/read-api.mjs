import { dirname } from 'node:path';
import { readComment } from './read-comment.mjs';
import { ts } from './typescript.mjs';

/** Rolled-up declarations rename a type that shares its name with another, as in `Lock_2`. */
export const restoreNames = (text) => text.replace(/(?<=\b[A-Z][a-z]\w*)_\d\b/g, '');

/** A declaration's text, without its own comment and its `export declare`. */
export const printDeclaration = (node) =>
  restoreNames(ts.isVariableDeclaration(node) ? `const ${node.getText()};` : node.getText()).replace(
    /^(export |default |declare )+/,
    '',
  );

export const listDescendants = (node) => {
  const descendants = [];
  ts.forEachChild(node, (child) => void descendants.push(child, ...listDescendants(child)));
  return descendants;
};

const isOurTopLevel = (node) =>
  !node.getSourceFile().fileName.includes('/node_modules/') &&
  ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : (node.parent ?? node)) &&
  !ts.isSourceFile(node);

/**
 * Reads what the entries export, and every declaration of ours that those exports mention. Each becomes one item,
 * whose `home` is the entry that documents it.
 */
export function readApi(program, entries) {
  const checker = program.getTypeChecker();
  const itemsByText = new Map();

  function findKind(symbol) {
    if (!(symbol.flags & ts.SymbolFlags.Value)) return 'type';
    const type = checker.getTypeOfSymbol(symbol);
    if (type.getConstructSignatures().length > 0) return 'class';
    return type.getCallSignatures().length > 0 ? 'function' : 'constant';
  }

  function findItem(alias) {
    const symbol = alias?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const nodes = symbol?.declarations?.filter(isOurTopLevel) ?? [];
    if (nodes.length === 0) return undefined;
    // Each of the verifier's entries has its own copy of a shared type, so the text tells which are the same.
    const text = nodes.map(printDeclaration).join().replace(/\s+/g, ' ');
    if (!itemsByText.has(text)) {
      const comments = nodes.map(readComment);
      const comment = comments.find(({ text }) => text) ?? comments[0];
      const name = restoreNames(nodes[0].name?.text ?? symbol.name);
      itemsByText.set(text, { name, kind: findKind(symbol), nodes, comment });
    }
    return itemsByText.get(text);
  }

  /** Finds the item that a node names, if it is the name of one of ours. */
  const findMention = (node) =>
    ts.isIdentifier(node) && node.parent.name !== node
      ? findItem(checker.getSymbolAtLocation(node))
      : undefined;

  const listMentions = (item) =>
    [...new Set(item.nodes.flatMap(listDescendants).map(findMention))].filter(
      (other) => other && other !== item,
    );

  const pages = entries.map((entry) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(entry.declarations));
    const exports = checker.getExportsOfModule(module).map((symbol) => {
      const item = findItem(symbol);
      if (!item) throw new Error(`${entry.specifier} exports ${symbol.name}, which is not declared here.`);
      return { name: symbol.name, item };
    });
    return { ...entry, exports };
  });

  // Of several entries that export an item, its home is the one in whose folder it is declared, or else the first.
  const reached = new Set();
  for (const page of pages) {
    for (const { item } of page.exports) {
      const isBeside = dirname(item.nodes[0].getSourceFile().fileName) === dirname(page.declarations);
      if (isBeside || !item.home) item.home = page;
      item.isExported = true;
      reached.add(item);
    }
  }
  for (const item of reached) {
    item.mentions = listMentions(item);
    for (const other of item.mentions) {
      other.home ??= item.home;
      reached.add(other);
    }
  }

  const listMemberNames = (node) =>
    checker
      .getTypeAtLocation(node)
      .getProperties()
      .map(({ name }) => name);

  return { pages, items: [...reached], findMention, listMemberNames };
}
