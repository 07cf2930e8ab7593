// Takes a screenshot of every page of <stepup-approvals> in each look, and a contact sheet of each look. It needs
// Chromium and ImageMagick: node --import tsx scripts/screenshots.mjs FOLDER [LOOK...]
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { limits } from '../src/protocol/limits.js';
import { inArabic, openGallery } from '../test/elements/open-gallery.js';
import { launchChromium } from '../test/support/chromium.js';

const fill = (length) =>
  'Send 840.00 EUR to DE89370400440532013000DE89370400440532013000. '.repeat(400).slice(0, length);
const longest = {
  subject: fill(limits.text),
  message: fill(limits.text),
};
const looks = {
  phone: { width: 320 },
  desktop: { width: 1024 },
  dark: { width: 320, colorScheme: 'dark' },
  arabic: { width: 320, settings: inArabic },
  large: { width: 320, fontSize: '200%' },
  contrast: { width: 320, forcedColors: 'active', colorScheme: 'dark' },
  // Such a page is many screens long, so only what the person sees first is taken.
  longest: { width: 320, settings: { request: longest }, fullPage: false },
};

const [folder = 'reports/screenshots', ...asked] = process.argv.slice(2);
const browser = await launchChromium();
try {
  for (const look of asked.length > 0 ? asked : Object.keys(looks)) {
    const { width, fontSize = '100%', settings = {}, fullPage = true, ...media } = looks[look];
    const page = await openGallery(browser, { viewport: { width, height: 568 }, ...media });
    const background = media.colorScheme === 'dark' ? '#000' : '#e9ecf1';
    await page.addStyleTag({
      content: `html { font-size: ${fontSize}; background: ${background} } body { margin: 0 } stepup-approvals { margin: auto }`,
    });
    mkdirSync(`${folder}/${look}`, { recursive: true });
    const paths = [];
    for (const name of await page.evaluate(() => gallery.pageNames)) {
      await page.evaluate((args) => gallery.openPage(...args), [name, settings]);
      paths.push(`${folder}/${look}/${name}.png`);
      await page.screenshot({ path: paths.at(-1), fullPage });
    }
    await page.close();
    const layout = [
      '-tile',
      width > 320 ? '4x' : '9x',
      '-geometry',
      '+6+6',
      '-gravity',
      'north',
      '-background',
      '#888',
    ];
    execFileSync('montage', [...paths, ...layout, `${folder}/${look}.png`]);
  }
} finally {
  await browser.close();
}
