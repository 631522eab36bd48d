import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { gifbuild } from '../support/cli.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { serveSite, siteProject } from '../support/site.ts';

const site = siteProject(
  {
    'show/wave': `title = 'Wave [twice]'\npublished = 2021-05-01\ntag = ['greeting']\nsource_fkey = 'show/index'
previous_slug = 'old/wave'`,
    'show/nap': `title = 'Nap'\npublished = 2021-04-01\nsource_fkey = 'show/index'\n[[caption]]\ntext = 'Can’t wave: café'`,
    markup: `title = '<img src=x onerror="document.title=1"> ${'long'.repeat(40)}'\npublished = 2020-01-01`,
    later: "title = 'Wave later'\npublished = 2090-01-01",
  },
  {
    'sources/show/index.md': "+++\ntitle = 'The Show'\nsource = true\n+++\n",
    'sources/film.toml':
      "published = 2019-01-01\n[video]\nfile = 'film.mp4'\n[output]\nwidth = 160\nformats = ['gif', 'mp4']",
  },
);
const [browser, server] = await Promise.all([launchBrowser(), serveSite(site.dir, '/gifs')]);

beforeAll(async () => {
  makeVideo(join(site.root, 'videos/film.mp4'), 'mandelbrot=s=160x90:r=10', '-t', 2, '-pix_fmt', 'yuv420p');
  const { status, stderr } = await gifbuild(site.root, ['site', '--base-url', server.baseUrl]);
  expect(status, stderr).toBe(0);
});
afterAll(async () => {
  server.close();
  await browser.close();
});

async function open(address, options = {}) {
  const page = await browser.newPage(options);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(server.baseUrl + address);
  return { page, requests };
}

const heading = (page) => page.locator('h1').textContent();
const found = (page) =>
  expect.poll(() => page.locator('#results strong').allTextContents(), { timeout: 20_000 });

test('searches titles, tags and captions as you type, and survives going back', async () => {
  const { page } = await open('/tags/');
  await page.keyboard.press('/');
  await page.keyboard.type('WAVE');
  await found(page).toEqual(['Wave [twice]', 'Nap']);
  const search = page.getByRole('searchbox');
  await search.fill('greet');
  await found(page).toEqual(['Wave [twice]']);
  await search.fill('onerror');
  await found(page).toEqual([expect.stringContaining('<img src=x')]);
  await search.fill('later');
  await page.getByText('No GIFs for “later”').waitFor();
  await search.fill('cafe cant');
  await found(page).toEqual(['Nap']);

  await page.locator('#results a').click();
  await page.waitForURL('**/gifs/show/nap');
  await page.goBack();
  await found(page).toEqual(['Nap']);
  await page.keyboard.press('Escape');
  await page.getByRole('heading', { name: 'Tags' }).waitFor();
});

test('can be read without JavaScript, and loads nothing from elsewhere', async () => {
  const { page, requests } = await open('/', { javaScriptEnabled: false });
  expect(await page.getByRole('searchbox').count()).toBe(0);
  const steps = [
    ['Sources', 'Sources'],
    ['The Show', 'The Show'],
    ['Nap', 'Nap'],
    ['Newer', 'Wave [twice]'],
    ['greeting', 'greeting'],
    ['Archive', '2021'],
    ['April', 'April 2021'],
  ];
  for (const [name, title] of steps) {
    await page.getByRole('link', { name }).first().click();
    await page.waitForLoadState();
    expect(await heading(page)).toBe(title);
  }
  expect(requests.filter((url) => !url.startsWith(`${server.baseUrl}/`))).toEqual([]);
});

test('copies the link and the Markdown', async () => {
  const { page } = await open('/show/wave', { permissions: ['clipboard-read', 'clipboard-write'] });
  const clipboard = () =>
    expect.poll(() => page.evaluate(() => navigator.clipboard.readText()), { timeout: 20_000 });
  await page.getByRole('button', { name: 'Copy link', exact: true }).click();
  await clipboard().toBe(`${server.baseUrl}/show/wave.gif`);
  await page.getByRole('button', { name: 'Copy Markdown' }).click();
  await clipboard().toBe(`![Wave \\[twice\\]](${server.baseUrl}/show/wave.gif)`);
});

test.each(['/', '/show/wave'])(
  '%s loads only stills for a reader who prefers reduced motion',
  async (address) => {
    const { page, requests } = await open(address, { reducedMotion: 'reduce' });
    await page.waitForLoadState('networkidle');
    expect(requests.filter((url) => url.endsWith('.gif'))).toEqual([]);
    expect(requests).toContain(`${server.baseUrl}/show/wave.still.jpg`);
  },
);

test('plays the lighter MP4, unless the reader prefers reduced motion', async () => {
  const { page, requests } = await open('/film');
  await page.waitForFunction(() => document.querySelector('video').currentTime > 0);
  expect(requests).not.toContain(`${server.baseUrl}/film.gif`);

  const calm = await open('/film', { reducedMotion: 'reduce' });
  await calm.page.getByRole('button', { name: 'Play this GIF' }).waitFor();
  expect(calm.requests.filter((url) => /\.(gif|mp4)$/.test(url))).toEqual([]);
});

test('follows a redirect, and styles a missing page at any depth', async () => {
  const { page } = await open('/old/wave');
  await page.waitForURL('**/gifs/show/wave');
  await page.goto(`${server.baseUrl}/no/such/page`);
  expect(await heading(page)).toBe('Nothing here');
  expect(await page.evaluate(() => getComputedStyle(document.body).fontFamily)).toContain('Assistant');
});

test.each(['/', '/markup', '/sources', '/tags/', '/2021/'])('%s fits a narrow phone', async (address) => {
  const { page } = await open(address, { viewport: { width: 320, height: 600 } });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});
