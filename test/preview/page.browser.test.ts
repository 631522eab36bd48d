import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { openPage } from './page-support.ts';
import { BLUE, framesOf, GREEN, IMAGES, oldVideo, RED, watch } from './support.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const open = (root) => openPage(browser, root);

test('plays, pauses, steps and compares, keeping its place across edits', async () => {
  const root = makeProject({
    ...IMAGES,
    'sources/a.toml': `output.max_size = '10kb'\n${framesOf('red', 'green', 'blue')}`,
  });
  const { page, says, paints } = await open(root);
  await paints('gif', GREEN);
  await says('#facts', /% of max_size, 10\.0 KB.*Frames3.*Loss\d/);
  expect(await page.locator('.swatch[title="#00ff00"]').count()).toBe(1);
  await page.keyboard.press('Space');
  expect(await page.getAttribute('#play', 'aria-label')).toBe('Play');
  await page.keyboard.press('Home');
  await page.keyboard.press('ArrowLeft');
  await paints('gif', BLUE);
  await page.keyboard.press('ArrowLeft');
  await paints('gif', GREEN);
  await says('.controls', /0\.50 s\s*frame 2 of 3/);

  writeFiles(root, { 'sources/a.toml': framesOf('green', 'blue', 'red') });
  await paints('gif', BLUE);
  await page.keyboard.press('3');
  await says('#left-label', 'Previous');
  await paints('other', GREEN);
  await page.keyboard.press('2');
  await says('#left-label', 'Source');
  await paints('other', BLUE);
  await page.keyboard.press('ArrowRight');
  await paints('other', RED);
});

test('shows errors as text over the last good GIF, and follows specs as they come and go', async () => {
  const root = makeProject(IMAGES);
  const { page, says, paints } = await open(root);
  await says('#notice', 'no specs yet');
  writeFiles(root, { 'sources/a.toml': framesOf('red') });
  await paints('gif', RED);
  // That may have been the draft, and a save now would cancel the first real build.
  await says('#state', 'Up to date');
  writeFiles(root, { 'sources/a.toml': `output.fps = '<img src=x>'\n${framesOf('blue')}` });
  await says('.problem', "output.fps = '<img src=x>'");
  await says('.problem', 'sources/a.toml:1:14');
  await says('#hint', 'last good build');
  await paints('gif', RED);

  writeFiles(root, { 'sources/b & 100%.toml': framesOf('green') });
  await paints('gif', GREEN);
  await says('#tally', '2 GIFs, 1 failed');
  expect(await page.locator('.problem').count()).toBe(0);
  await page.uncheck('#follow');
  writeFiles(root, { 'sources/a.toml': framesOf('blue') });
  await says('#tally', /^2 GIFs$/);
  expect(await page.textContent('#slug')).toBe('b & 100%');
  rmSync(join(root, 'sources/b & 100%.toml'));
  await paints('gif', BLUE);
});

test('marks a draft, draws the timeline, and gives a crop and a placement to copy', async () => {
  const spec = (text) => `video = { file = 'clip', crop = '320:240:160:60' }
clip = [{ start = 0, end = 1 }, { start = 2, end = 4 }]
output = { width = 480, fps = 20 }
caption = [{ text = '${text}', from = 1 }]`;
  const root = makeProject({ 'sources/a.toml': spec('One') });
  oldVideo(join(root, 'videos/clip.mp4'), 'testsrc2=s=640x360:r=20:d=4');
  const { page, says } = await open(root);
  await says('#state', 'Up to date');
  await says('.bar.clip', '0:02.00 – 0:04.00');
  await page.locator('#draft').waitFor({ state: 'hidden' });
  const drafted = page.waitForFunction(
    () => !document.getElementById('draft').hidden && document.getElementById('lanes').textContent,
  );
  writeFiles(root, { 'sources/a.toml': spec('Two') });
  expect(await (await drafted).jsonValue()).toContain('Two');
  await says('#frame', 'of 60');
  await page.locator('#draft').waitFor({ state: 'hidden' });

  await page.click('[data-view=crop]');
  await says('#hint', '640×360');
  const { x, y } = await page.locator('#picture').boundingBox();
  await page.mouse.move(x + 300, y + 200);
  await page.mouse.down();
  await page.mouse.move(x + 100, y + 50, { steps: 4 });
  await page.mouse.up();
  await page.mouse.click(x + 201, y + 101);
  for (const [id, value] of [
    ['crop', "crop = '200:150:100:50'"],
    ['placement', "placement = '61,61'"],
  ]) {
    await page.click(`#${id}-value`);
    await page.locator(`#${id}-value[title=Copied]`).waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(value);
  }
});

// A second row would shrink the picture, which shortens the zoom's label, which makes one row enough again.
test('keeps the playback controls in one row, at any width', async () => {
  const root = makeProject({ 'sources/a.toml': "video.file = 'clip'\noutput.direction = 'reverse'" });
  oldVideo(join(root, 'videos/clip.mp4'), 'testsrc2=s=160x90:r=10:d=2');
  const { page, says } = await open(root);
  await says('#other-times', 'caption time');
  for (let width = 380; width <= 1400; width += 20) {
    await page.setViewportSize({ width, height: 720 });
    const [row, play, zoom] = await Promise.all(
      ['.controls', '#play', '#zoom'].map((selector) => page.locator(selector).boundingBox()),
    );
    expect(row.height, `the height at ${width}`).toBeLessThan(1.5 * play.height);
    expect(zoom.x + zoom.width, `the right edge at ${width}`).toBeLessThan(row.x + row.width + 1);
  }
});

test('keeps the site up to date, and carries on when the watcher comes back', async () => {
  const spec = (title, colour) => `title = '${title}'\npublished = 2099-01-01\n${framesOf(colour)}`;
  const root = makeProject({ ...IMAGES, 'sources/a.toml': spec('Before', 'red') });
  const { watcher, page, says, paints } = await open(root);
  await paints('gif', RED);
  await says('#state', 'Up to date');
  await page.keyboard.press('5');
  const site = page.frameLocator('#site-frame');
  await site.getByText('Before').first().waitFor();
  writeFiles(root, { 'sources/a.toml': spec('After', 'red') });
  await site.getByText('After').first().waitFor();

  await page.click('[data-view=gif]');
  await watcher.stop();
  await page.locator('#offline').waitFor();
  writeFiles(root, { 'sources/a.toml': spec('After', 'blue') });
  await watch(root, ['--port', new URL(watcher.url).port]);
  await paints('gif', BLUE);
  expect(await page.isHidden('#offline')).toBe(true);
});

test('says that it is loading, and warns of a GIF that fits only with heavy loss', async () => {
  const root = makeProject({
    'sources/a.toml': "video.file = 'clip'\noutput = { width = 160, max_size = '30kb' }",
    'sources/b.toml': "video.file = 'clip'\noutput = { width = 160, loss = 400, max_size = '1mb' }",
  });
  oldVideo(join(root, 'videos/clip.mp4'), 'testsrc2=s=160x120:r=10:d=3,noise=alls=40:allf=t');
  const { watcher, page, says } = await open(root);
  await says('#facts', /It fits only at loss \d+/);
  expect(await page.locator('.gauge.strained').count()).toBe(1);
  await says('#problems', /warning.*only at loss \d+/);
  await page.getByRole('button', { name: 'Shrink it for a cleaner picture' }).click();
  await says('#facts', 'To fit, it gave up');
  // This spec asked for its loss.
  await page.keyboard.press('ArrowDown');
  await says('#facts', /of max_size, 1/);
  expect(await page.innerText('main')).not.toContain('only at loss');

  const slow = await browser.newPage();
  onTestFinished(() => slow.close());
  await slow.route('**/api/detail*', () => {});
  await slow.goto(watcher.url);
  await slow.locator('.row').first().waitFor();
  await slow.keyboard.press('1');
  expect([await slow.innerText('#notice'), await slow.isVisible('#zoom')]).toEqual(['Loading…', false]);
});
