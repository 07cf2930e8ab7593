import { afterAll, expect, test, vi } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

test('three visible pages hold two connections between them, and each shows a new request', async () => {
  const { playground, page } = await visit(browser);
  const [pages, longPolls] = [[page], new Set()];
  const isLongPoll = (request) => /waitMs=[1-9]|sent\?since=./.test(request.url());
  const context = page.context();
  context.on('request', (request) => isLongPoll(request) && longPolls.add(request));
  for (const end of ['requestfinished', 'requestfailed'])
    context.on(end, (request) => longPolls.delete(request));
  while (pages.length < 3) pages.push(await context.newPage());
  for (const other of pages.slice(1)) await other.goto(playground.url);

  await playground.send({ subject: 'Rent' });
  for (const each of pages)
    for (const name of ['The bank', 'phone'])
      await each
        .getByRole('region', { name })
        .getByText('Rent', { exact: true })
        .waitFor({ timeout: 90_000 });

  // The two pages that hold no long poll for the bank's pane ask again and again.
  let polls = 0;
  context.on('request', (request) => request.url().endsWith('sent?since=') && polls++);
  await vi.waitFor(() => expect([polls > 3, longPolls.size]).toEqual([true, 2]), { timeout: 60_000 });
});
