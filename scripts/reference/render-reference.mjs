// Renders docs/reference/ from the compiler's own view of the built declarations.
// API Documenter writes a file for each member, and repeats a shared type for each entry. API Extractor's model, which
// it reads, sorts members by name and drops the comments inside inline types. TypeDoc does not accept TypeScript 7.
import { printSignature } from './print-signature.mjs';
import { listDescendants, readApi } from './read-api.mjs';
import { readFirstSentence } from './read-comment.mjs';
import { renderMembers, renderRow } from './render-members.mjs';
import { ts } from './typescript.mjs';

const notice =
  '> This page is generated from the TSDoc in the source by `npm run api -- --write`. Do not edit it.';

const introduction = `Each entry of the two packages has a page, which also describes its types. The [README](../../README.md) lists the guides.

The examples share these names: \`stepUp\` comes from \`createStepUp\`, \`client\` from \`createVerifierClient\` and \`verifier\`
from \`createVerifier\`. \`account\` is the id of the signed-in user. A \`declare\` line stands for code of your own.`;

const titlesByKind = { function: 'Functions', class: 'Classes', constant: 'Constants', type: 'Types' };
const supportTitle = 'Supporting types';
const supportNote = 'The signatures above use these declarations. You cannot import them by name.';

/** Factories come first, and deprecated names last. */
const rank = ({ name, item }) => (item.comment.isDeprecated ? 2 : Number(!name.startsWith('create')));
const listBases = ({ nodes }) =>
  nodes.flatMap((node) => node.heritageClauses ?? []).flatMap(({ types }) => types);

/** Returns a function that gives each heading of a page the anchor that GitHub gives it. */
function createAnchors() {
  const counts = new Map();
  return (title) => {
    const anchor = title.toLowerCase().replaceAll(' ', '-');
    const count = counts.get(anchor) ?? 0;
    counts.set(anchor, count + 1);
    return count === 0 ? anchor : `${anchor}-${count}`;
  };
}

/** Finds the unexported interfaces that are only the base of one other. Their members are shown as its own. */
function findMergedBases({ items, findMention }) {
  const mentions = items
    .flatMap(({ nodes }) => nodes.flatMap(listDescendants).map(findMention))
    .filter(Boolean);
  const bases = items
    .flatMap(listBases)
    .filter(({ typeArguments }) => !typeArguments)
    .map(({ expression }) => findMention(expression));
  return new Set(
    bases.filter(
      (base) =>
        base &&
        !base.isExported &&
        base.nodes.every(ts.isInterfaceDeclaration) &&
        mentions.indexOf(base) === mentions.lastIndexOf(base),
    ),
  );
}

/** Sorts a page's names into sections, and gives each item that lives there its `anchor`. */
function layOut(page, supportItems) {
  const sections = Object.entries(titlesByKind).map(([kind, title]) => ({
    title,
    names: page.exports.filter(({ item }) => item.kind === kind).sort((a, b) => rank(a) - rank(b)),
  }));
  const support = supportItems.filter(({ home }) => home === page).map((item) => ({ name: item.name, item }));
  const byName = (a, b) => a.name.localeCompare(b.name, 'en');
  sections.at(-1).names.sort(byName);
  sections.push({ title: supportTitle, note: supportNote, names: support.sort(byName) });
  const filled = sections.filter(({ names }) => names.length > 0);
  const nextAnchor = createAnchors();
  for (const { title, names } of filled) {
    nextAnchor(title);
    for (const named of names) {
      named.anchor = nextAnchor(named.name);
      if (named.item.home === page) named.item.anchor ??= named.anchor;
    }
  }
  return filled;
}

function renderPage(page, sections, { items, findMention, listMemberNames }, mergedBases) {
  const locate = ({ home, anchor }) => `${home === page ? '' : `${home.fileName}.md`}#${anchor}`;
  const link = (item) => `[\`${item.name}\`](${locate(item)})`;
  const findLink = (node) => {
    const item = findMention(node);
    return item && `[${item.name}](${locate(item)})`;
  };
  const resolveLinkTag = (_, target, label) => {
    const named = items.filter(({ name, anchor }) => anchor && name === target.split('.')[0]);
    const item =
      named.find(({ home }) => home === page) ??
      named.find(({ home }) => home.folder === page.folder) ??
      named[0];
    if (!item) throw new Error(`{@link ${target}} in ${page.specifier} names nothing public.`);
    return `[${label || `\`${target}\``}](${locate(item)})`;
  };
  const isMerged = ({ expression }) => mergedBases.has(findMention(expression));
  const withMergedBases = (item) => [
    ...listBases(item)
      .filter(isMerged)
      .flatMap(({ expression }) => withMergedBases(findMention(expression))),
    item,
  ];

  function renderBase(base) {
    const own = [base, ...listDescendants(base)].map(findMention).find(Boolean);
    if (!own) return `It extends \`${base.getText()}\`.`;
    const names = listMemberNames(base).map((name) => `\`${name}\``);
    return `It has these members of ${link(own)}: ${names.join(', ')}.`;
  }

  function renderItem(item) {
    const { text, examples } = item.comment;
    const exampleBlocks = examples.flatMap((example) => ['**Example**', example]);
    const [first] = item.nodes;
    if (ts.isInterfaceDeclaration(first) || ts.isClassDeclaration(first)) {
      const parts = withMergedBases(item);
      const members = parts.flatMap(({ nodes }) => nodes.flatMap((node) => node.members ?? []));
      const generics = first.typeParameters?.map((node) => `\`${node.getText()}\``).join(', ');
      const bases = parts.flatMap(listBases).filter((base) => !isMerged(base));
      return [
        text,
        generics && `Type parameters: ${generics}.`,
        ...exampleBlocks,
        ...bases.map(renderBase),
        ...renderMembers(members, findLink),
      ];
    }
    const signature = item.nodes.map(printSignature).join('\n');
    const uses = item.mentions.length > 0 && `Related: ${item.mentions.map(link).join(', ')}.`;
    return [`\`\`\`ts\n${signature}\n\`\`\``, text, uses, ...exampleBlocks];
  }

  const renderName = ({ name, item, anchor }) => [
    `### ${name}`,
    ...(item.home === page && item.anchor === anchor
      ? renderItem(item)
      : [`The same as ${link(item)} in \`${item.home.specifier}\`.`]),
  ];
  const contents = sections
    .filter(({ title }) => title !== supportTitle)
    .map(
      ({ title, names }) =>
        `- ${title}: ${names.map(({ name, anchor }) => `[\`${name}\`](#${anchor})`).join(', ')}`,
    );
  return [
    notice,
    `# ${page.specifier}`,
    [...contents, '- [All entries](README.md)'].join('\n'),
    ...sections.flatMap(({ title, note, names }) => [`## ${title}`, note, ...names.flatMap(renderName)]),
  ]
    .filter(Boolean)
    .join('\n\n')
    .replace(/\{@link\s+([\w.]+)\s*\|?\s*([^}]*)\}/g, resolveLinkTag);
}

function renderIndex(layouts) {
  const depth = ({ page }) => page.specifier.split('/').length;
  const rows = layouts
    .toSorted((a, b) => depth(a) - depth(b))
    .flatMap(({ page, sections }) =>
      sections
        .filter(({ title }) => title !== titlesByKind.type && title !== supportTitle)
        .flatMap(({ names }) => names)
        .map(({ name, item, anchor }, index) =>
          renderRow([
            index === 0 ? `[\`${page.specifier}\`](${page.fileName}.md)` : '',
            `[\`${name}\`](${page.fileName}.md#${anchor})`,
            item.comment.isDeprecated
              ? 'Deprecated.'
              : readFirstSentence(item.comment.summary).replace(/\{@link\s+([\w.]+)[^}]*\}/g, '`$1`'),
          ]),
        ),
    );
  const table = ['| Entry | Export | Summary |', '|---|---|---|', ...rows].join('\n');
  return [notice, '# API reference', introduction, table].join('\n\n');
}

/** Returns the text of each page of the reference, by its file's name. */
export function renderReference(program, entries) {
  const api = readApi(program, entries);
  const mergedBases = findMergedBases(api);
  const supportItems = api.items.filter((item) => !item.isExported && !mergedBases.has(item));
  const layouts = api.pages.map((page) => ({ page, sections: layOut(page, supportItems) }));
  return new Map([
    ['README.md', `${renderIndex(layouts)}\n`],
    ...layouts.map(({ page, sections }) => [
      `${page.fileName}.md`,
      `${renderPage(page, sections, api, mergedBases)}\n`,
    ]),
  ]);
}
