import { readFileSync } from 'node:fs';

const blocks = [...readFileSync('docs/relid.md', 'utf8').matchAll(/^( *)```\w+\n(.*?)^\1```/gms)];

/** The code block of docs/relid.md that holds `text`. */
export const findSnippet = (text) => blocks.map(([, , code]) => code).find((code) => code.includes(text));
