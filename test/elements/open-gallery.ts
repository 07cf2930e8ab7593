import { build } from 'esbuild';

const alias = {
  'stepup-engine': './src/index.ts',
  ...Object.fromEntries(
    ['elements', 'methods', 'testing'].map((entry) => [`stepup-engine/${entry}`, `./src/${entry}/index.ts`]),
  ),
};
const bundle = build({ entryPoints: ['test/elements/driver.js'], bundle: true, write: false, alias });

/** Opens a page that has `gallery` and `walkPaths`, built from the source. Its origin is served by no socket. */
export async function openGallery(browser, options = {}, origin = 'http://localhost') {
  const page = await browser.newPage(options);
  const body = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Bank</title><main></main></html>';
  await page.route('**/*', (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.goto(origin);
  await page.addScriptTag({ content: (await bundle).outputFiles[0].text });
  return page;
}

/** Settings for `gallery.openPage`: the screens in Arabic, with a request that is in Arabic too. */
export const inArabic = {
  language: 'ar',
  request: {
    subject: 'دفعة لمورّد',
    message: 'هل تريد إرسال 840.00 يورو إلى شركة المثال للأخشاب؟',
    labels: ['موافقة', 'رفض'],
  },
};
