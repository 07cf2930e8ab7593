import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { compile } from '../support/compile.js';

test('the tag has types in the DOM and in React, which refuse a wrong property', () => {
  const code = `import 'stepup-engine/elements';
    const element = document.createElement('stepup-approvals');
    element.addEventListener('stepup-outcome', ({ detail }) => detail.status satisfies string);
    export const right = <stepup-approvals url="/" className="wide" onstepup-outcome={({ detail }) => detail.status} />;
    // @ts-expect-error
    export const wrong = <stepup-approvals theme="blue" />;`;
  expect(compile({ 'app.tsx': code })).toBe('');
});

test.each([
  ['ESM', ['--input-type=module'], "await import('stepup-engine/elements')"],
  ['CommonJS', ['--no-experimental-require-module'], "require('stepup-engine/elements')"],
])('importing the entry on a server as %s defines no DOM globals', (_, flags, load) => {
  const code = `console.log(Object.keys(${load}).join(), typeof HTMLElement, typeof customElements)`;
  expect(execFileSync(process.execPath, [...flags, '-e', code], { encoding: 'utf8' }).trim()).toBe(
    'StepUpApprovalsElement undefined undefined',
  );
});

test('a bundler keeps the definition of the tag, although nothing is imported by name', async () => {
  const stdin = { contents: "import 'stepup-engine/elements';", resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, logLevel: 'silent' });
  expect(outputFiles[0].text).toContain('.define("stepup-approvals"');
});
