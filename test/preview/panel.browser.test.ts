import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { view } from '../support/viewer.ts';
import { openPage } from './page-support.ts';
import { framesOf, IMAGES, oldVideo } from './support.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const PLAIN = "[video]\nfile = 'clip'\n\n[output]\nwidth = 240\n";
const CAPTIONED = `${PLAIN}\n[[caption]]\ntext = 'Hello'\n`;

async function openSpec(text, files = {}) {
  const root = makeProject({ ...files, 'sources/a.toml': text });
  oldVideo(join(root, 'videos/clip.mp4'), 'testsrc2=s=240x160:r=10:d=2');
  const opened = await openPage(browser, root);
  await opened.says('#state', 'Up to date');
  await opened.page.locator('#add-caption:enabled').waitFor();
  const read = () => readFileSync(join(root, 'sources/a.toml'), 'utf8');
  return {
    ...opened,
    root,
    read,
    values: () => expect.poll(() => parse(read()), { timeout: 20_000 }),
    select: () => opened.page.getByRole('button', { name: 'Caption on the picture' }).focus(),
  };
}

test('Enter and Esc in a field do nothing else, and the next key is a shortcut', async () => {
  const { page, fill, select, values } = await openSpec(CAPTIONED);
  await select();
  await fill('Text size', '30');
  await page.keyboard.press('z');
  await fill('Colour', 'red');
  await page.keyboard.press('Control+z');
  await page.getByLabel('To (s)').press('Escape');
  await fill('To (s)', '1');
  await values().toHaveProperty('caption', [{ text: 'Hello', size: 30, to: 1 }]);
});

test('Download waits for the edit before it, and a failed build gives no size, download or date', async () => {
  const { page, fill, says, read } = await openSpec(PLAIN);
  const link = page.getByRole('link', { name: 'Download' });
  await page.getByLabel('Width', { exact: true }).fill('120');
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  expect(view(await download.path()).width).toBe(120);

  const downloads = [];
  page.on('download', (each) => downloads.push(each));
  await fill('Size limit', '100b');
  // The failure moves the panel when it comes, so until then a key is the only sure way to reach the link.
  await link.press('Enter');
  await says('main', 'a was not downloaded.');
  await says('.problem', 'max_size');
  expect(await page.textContent('#file-size .size')).toBe('Unknown');
  const button = page.getByRole('button', { name: 'Schedule' });
  expect(await button.isDisabled()).toBe(true);
  await button.click({ force: true });
  await says('main', 'a was not scheduled.');
  await link.click({ force: true });
  await says('main', 'a was not downloaded.');
  expect(read()).not.toContain('published');
  expect(downloads).toEqual([]);
});

test('a GIF that was built as another’s input can be downloaded', async () => {
  const root = makeProject({
    ...IMAGES,
    'sources/a.toml': "[video]\nfile = '../output/b.gif'\n",
    'sources/b.toml': framesOf('red', 'blue'),
  });
  const { page, says, watcher } = await openPage(browser, root, ['a']);
  await watcher.reaches('a', 'ready');
  await page.locator('.row[title=b]').click();
  await says('#slug', 'b');
  const link = page.getByRole('link', { name: 'Download' });
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  expect(download.suggestedFilename()).toBe('b.gif');
});

test('a double click schedules once, with no complaint', async () => {
  const { page, says, values } = await openSpec(PLAIN);
  const statuses = [];
  page.on('response', (reply) => reply.url().endsWith('/schedule') && statuses.push(reply.status()));
  await page.getByRole('button', { name: 'Schedule' }).dblclick();
  await says('#scheduled', 'Scheduled for');
  await page.keyboard.press('Control+z');
  await values().not.toHaveProperty('published');
  expect(statuses).toEqual([200]);
});

test('None brings back the look that type sets replaced', async () => {
  const site = { 'site.toml': "[type_set.shout]\nsize = 30\nalign = 'left'\n[type_set.wide]\nmargin = 1\n" };
  const { page, says, read, values } = await openSpec(PLAIN, site);
  await page.keyboard.press('c');
  await page.locator('#captions :focus').waitFor();
  await page.keyboard.type('Hi\n');
  await values().toHaveProperty('caption.0.text', 'Hi');
  const before = parse(read());
  await page.getByLabel('Type set').selectOption('shout');
  await says('main', 'replaces this caption’s size and align');
  await page.getByLabel('Type set').selectOption('wide');
  await page.getByLabel('Type set').selectOption('');
  await values().toEqual(before);
});

test('takes a colour as CSS writes it, and keeps a field whose value breaks the spec', async () => {
  const { page, fill, says, select, values } = await openSpec(CAPTIONED);
  await select();
  await fill('Colour', 'currentcolor');
  await says('.problem', 'currentcolor');
  await fill('Colour', 'rgb(255 0 0)');
  await values().toHaveProperty('caption.0.colour', 'rgb(255 0 0)');
  await says('#file-size .size', /\d/);
  expect(await page.locator('.problem[data-state=error]').count()).toBe(0);
});

test('a caption added to a reversed GIF starts at the playhead', async () => {
  const { page, values } = await openSpec(
    `${PLAIN}direction = 'reverse'\n\n[[caption]]\ntext = 'Last'\nto = 0.49\n`,
  );
  for (const key of ['Home', 'ArrowRight', 'ArrowRight', 'c']) await page.keyboard.press(key);
  await page.locator('#captions :focus').waitFor();
  await page.keyboard.type('Hi\n');
  await values().toMatchObject({ caption: [{}, { text: 'Hi', from: 0.5, to: 1.79 }] });
});

test('the filter ignores accents and punctuation, says when nothing matches, and hides no new GIF', async () => {
  const spec = framesOf('red');
  const root = makeProject({
    ...IMAGES,
    'sources/vidéo-1.toml': spec,
    'sources/screen-recording-2.toml': spec,
  });
  const { page, says } = await openPage(browser, root);
  const names = () => expect.poll(() => page.locator('#list .name').allTextContents(), { timeout: 20_000 });
  await names().toHaveLength(2);
  await page.fill('#filter', 'Video');
  await names().toEqual(['vidéo-1']);
  await page.fill('#filter', 'screen recording');
  await names().toEqual(['screen-recording-2']);
  await page.fill('#filter', 'zebra');
  await says('#list', 'No GIF matches “zebra”.');
  writeFiles(root, { 'sources/new.toml': spec });
  await names().toEqual(['new']);
});

test('sets a GIF’s title, tags and date, in the site’s time zone', async () => {
  const site = { 'site.toml': "timezone = 'Asia/Tokyo'\n" };
  const { page, fill, says, values, expectAccessible } = await openSpec(
    `published = 2031-01-01T00:00:00Z\ntag = 'old'\n${PLAIN}`,
    site,
  );
  expect(await page.getByLabel('Date', { exact: true }).inputValue()).toBe('2031-01-01 09:00');
  expect(await page.getByLabel('Tags').inputValue()).toBe('old');
  await fill('Title', '1984');
  await fill('Tags', 'cats, big dogs,, cats');
  await fill('Date', '2090-02-30');
  await says('.fault', 'Give a date');
  await fill('Date', '2090-05-31 18:00');
  await says('#scheduled', 'Scheduled for 31 May 2090, 18:00 (Asia/Tokyo)');
  await values().toMatchObject({ title: '1984', tag: ['cats', 'big dogs'] });
  await expectAccessible();
  await fill('Date', '');
  await values().not.toHaveProperty('published');
});
