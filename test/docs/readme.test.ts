import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test("the README's first snippet runs as it stands, and prints what its comments say", () => {
  const [, code] = /^```[jt]s\n(.*?)^```/ms.exec(readFileSync('README.md', 'utf8'));
  const promised = [...code.matchAll(/^console\.log\(.*\/\/ (.*)$/gm)].map(([, line]) => line);
  // From the checkout's root, where the package's name resolves to its build.
  const printed = execFileSync(process.execPath, ['--input-type=module'], { input: code, encoding: 'utf8' });
  expect(printed.trimEnd().split('\n')).toEqual(promised);
  expect(promised.at(-1)).toBe('submitted');
});
