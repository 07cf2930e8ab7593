import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';

test.each([
  ['no number', undefined],
  ['a number', '042'],
])(
  "every generated path, walked through the phone's UI with %s, ends as the rules say",
  async (_, number) => {
    const { outputFiles } = await build({
      entryPoints: ['test/playground/phone-driver.tsx'],
      bundle: true,
      write: false,
      jsx: 'automatic',
    });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
    await page.addScriptTag({ content: outputFiles[0].text });

    const { generated, passed, coverage } = await page.evaluate(
      (typed) => globalThis.walkPaths(typed),
      number,
    );
    const share = ({ total, missing }) => `${total - missing.length} of ${total}`;
    console.log(
      `Through the phone: ${passed} paths, ${share(coverage.states)} states, ${share(coverage.transitions)} transitions.`,
    );

    expect(passed).toBe(generated);
    expect(coverage.states.missing).toEqual([]);
    expect(coverage.transitions.missing).toEqual([]);
    expect(errors).toEqual([]);
  },
);
