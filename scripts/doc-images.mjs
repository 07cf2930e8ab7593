// Makes docs/images/screens.png and docs/images/playground.png. It needs a build, Chromium, ImageMagick and the font
// Inter: node --import tsx scripts/doc-images.mjs
import { execFileSync } from 'node:child_process';
import { inArabic, openGallery } from '../test/elements/open-gallery.js';
import { startPlayground } from '../test/playground/start.js';
import { launchChromium } from '../test/support/chromium.js';

/** A palette keeps the file small. */
const save = (png, name) =>
  execFileSync('convert', ['-', '-strip', '+dither', '-colors', '256', `PNG8:docs/images/${name}.png`], {
    input: png,
  });

async function takeScreens(browser) {
  const viewport = { width: 320, height: 560 };
  const page = await openGallery(browser, { viewport, deviceScaleFactor: 2 });
  await page.addStyleTag({
    content: `body { margin: 0 } stepup-approvals { --stepup-font: Inter, 'Noto Sans Arabic' }
      stepup-approvals::part(screen) { block-size: 100vh; border-radius: 0; padding: 20px }`,
  });
  async function take(name, settings, typed) {
    await page.evaluate((args) => gallery.openPage(...args), [name, settings]);
    if (typed) await page.keyboard.type(typed);
    return `<img src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`;
  }
  const images = [
    await take('requests', {}),
    await take('number', { theme: 'dark' }, '427'),
    await take('device', {}),
    await take('submitted', { ...inArabic, theme: 'dark' }),
  ];
  await page.setContent(`<!doctype html><style>
    body { display: flex; align-items: start; gap: 24px; inline-size: max-content; margin: 0; padding: 28px; background: #e6ebf4 }
    img { inline-size: 320px; border: 1px solid #c9d1df; border-radius: 22px }
  </style>${images.join('')}`);
  await page.setViewportSize({ width: 1500, height: 700 });
  return page.locator('body').screenshot();
}

async function takePlayground(browser, url) {
  const viewport = { width: 1280, height: 720 };
  const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5, reducedMotion: 'reduce' });
  await page.goto(url);
  for (const name of ['Send request', 'Approve']) await page.getByRole('button', { name }).click();
  await page.getByLabel('Password', { exact: true }).fill('open-sesame');
  await page.frameLocator('iframe').locator('[data-state="passwordPrompt"][data-active]').waitFor();
  return page.screenshot();
}

const browser = await launchChromium();
const cleanUps = [() => browser.close()];
try {
  save(await takeScreens(browser), 'screens');
  const noEnterprise = { STEPUP_ENTERPRISE_ID: '', STEPUP_ENTERPRISE_SECRET: '' };
  const { url } = await startPlayground(noEnterprise, { atEnd: (cleanUp) => cleanUps.unshift(cleanUp) });
  save(await takePlayground(browser, url), 'playground');
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
