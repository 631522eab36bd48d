// Pausing, copying and accessibility, on a site that `gifbuild site --serve` shows.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { siteProject, startServing } from '../support/site.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };
const WAVE = {
  'show/wave': "title = 'Wave'\npublished = 2021-05-01\ntag = ['greeting']\nprevious_slug = 'old'",
};

const film = (format) =>
  `published = 2022-01-01\n[video]\nfile = 'film.mp4'\n[output]\nwidth = 160\nformats = ['gif', '${format}']`;
// Enough GIFs for a second page.
const OLDER = Array.from({ length: 46 }, (_, index) => [`older/${index}`, 'published = 2020-01-01']);
const site = siteProject(
  { ...WAVE, ...Object.fromEntries(OLDER) },
  {
    'site.toml': "title = 'Test'\nbase_url = 'https://example.com/gifs'",
    'sources/show/index.md': "+++\ntitle = 'The Show'\nsource = true\n+++\n",
    'sources/about.md': '## Us\n\nSee [the tags](/tags/).\n\n![A wave](/show/wave.gif)',
    'sources/mp4.toml': film('mp4'),
    'sources/webp.toml': film('webp'),
  },
);
const browser = await launchBrowser();
let server: Awaited<ReturnType<typeof startServing>>;

beforeAll(async () => {
  makeVideo(join(site.root, 'videos/film.mp4'), 'mandelbrot=s=160x90:r=10', '-t', 1, '-pix_fmt', 'yuv420p');
  server = await startServing(site.root);
});
afterAll(() => Promise.all([server.stop(), browser.close()]));

/** The test fails if the page's script throws. */
async function open(address, options = {}, { url } = server) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url + address);
  return page;
}

const poll = (read) => expect.poll(read, { timeout: 20_000 });
const button = (page, name) => page.getByRole('button', { name, exact: true });
const shown = (page, selector) =>
  poll(() =>
    page
      .locator(selector)
      .first()
      .evaluate((image) => image.currentSrc),
  );
const clipboard = (page) => poll(() => page.evaluate(() => navigator.clipboard.readText()));

/** Whether the picture on a GIF's page is the moving one. */
const stageMoves = (page) =>
  poll(() =>
    page
      .locator('.stage :is(img, video)')
      .evaluate((it) =>
        it.localName === 'video' ? !it.paused && it.readyState > 1 : /\.(gif|webp)$/.test(it.currentSrc),
      ),
  );

describe('pausing', () => {
  test('is done from the keyboard, and holds on other pages, in search results and in other tabs', async () => {
    const page = await open('show/');
    const other = await page.context().newPage();
    await other.goto(`${server.url}show/`);
    await shown(page, '.card img').toMatch(/\.tn\.gif$/);
    for (const key of ['Tab', 'Tab', 'Tab', 'Space']) await page.keyboard.press(key);
    await shown(page, '.card img').toMatch(/\.still\.jpg$/);
    await shown(other, '.card img').toMatch(/\.still\.jpg$/);

    for (const address of ['mp4', 'webp', 'show/wave']) {
      await page.goto(server.url + address);
      await button(page, 'Play this GIF').waitFor();
      await stageMoves(page).toBe(false);
    }
    await page.getByRole('searchbox').fill('wave');
    await shown(page, '#results img').toMatch(/\.still\.jpg$/);
    await button(page, 'Play GIFs').click();
    await shown(page, '#results img').toMatch(/\.tn\.gif$/);
  });

  test.each([
    ['show/wave', 'gif'],
    ['webp', 'webp'],
    ['mp4', 'mp4'],
  ])('/%s stays still under reduced motion, until it is played', async (address, format) => {
    const page = await open(address, { reducedMotion: 'reduce' });
    await stageMoves(page).toBe(false);
    await button(page, 'Play this GIF').press('Enter');
    await stageMoves(page).toBe(true);
    await shown(page, '.stage :is(img, video)').toBe(`${server.url}${address}.${format}`);
    await page.locator('.stage :is(img, video)').click();
    await stageMoves(page).toBe(false);

    await button(page, 'Play GIFs').click();
    await page.reload();
    await stageMoves(page).toBe(true);
  });

  test('respects reduced motion without JavaScript, and offers the GIF', async () => {
    const page = await open('show/', { reducedMotion: 'reduce', javaScriptEnabled: false });
    await shown(page, '.card img').toMatch(/\.still\.jpg$/);
    expect(await page.getByRole('button').count()).toBe(0);
    await page.goto(`${server.url}mp4`);
    await shown(page, 'video').toBe('');
    await page.getByRole('link', { name: 'Play the GIF' }).click();
    await page.waitForURL('**/mp4.gif');
  });

  test('covers a GIF in Markdown, and needs no storage', async () => {
    const page = await open('about');
    await page.addInitScript(() =>
      Object.defineProperty(window, 'localStorage', {
        get() {
          throw new Error('forbidden');
        },
      }),
    );
    await page.reload();
    await button(page, 'Pause GIFs').click();
    await shown(page, '.prose img').toMatch(/^data:image\/png/);
    await button(page, 'Play GIFs').click();
    await shown(page, '.prose img').toMatch(/wave\.gif$/);
  });
});

describe("a card's link", () => {
  const LINK = 'https://example.com/gifs/show/wave.gif';

  test.each(['show/', 'tags/?q=wave'])('is copied on /%s, which is shown and announced', async (address) => {
    const page = await open(address, CLIPBOARD);
    await page.evaluate(() => navigator.clipboard.writeText(''));
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    const copy = button(page, 'Copy link to Wave');
    await copy.click();
    await clipboard(page).toBe(LINK);
    await poll(() => copy.textContent()).toBe('Copied');
    expect(await page.locator('[aria-live]').textContent()).toBe('Link copied');
    await page.clock.runFor(5000);
    expect(await copy.textContent()).toBe('Copy link');
  });

  test('is copied without the clipboard API, or else offered as text', async () => {
    const page = await open('show/', CLIPBOARD);
    await page.evaluate(async () => {
      window.real = navigator.clipboard;
      await real.writeText('');
      Object.defineProperty(navigator, 'clipboard', { value: undefined });
    });
    await button(page, 'Copy link to Wave').press('Enter');
    await poll(() => page.evaluate(() => real.readText())).toBe(LINK);
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe('Copy link to Wave');

    await page.evaluate(() => {
      document.execCommand = () => false;
    });
    const offered = [];
    page.on('dialog', (dialog) => offered.push(dialog.defaultValue()) && dialog.dismiss());
    await page.keyboard.press('Enter');
    await poll(() => offered).toEqual([LINK]);
  });
});

describe("a project's own theme", () => {
  async function themed(files) {
    const own = await startServing(siteProject(WAVE, files).root);
    onTestFinished(own.stop);
    return own;
  }

  test('keeps search and reduced motion when its header and GIF page have none of the buttons', async () => {
    const without = (name) =>
      readFileSync(new URL(`../../theme/${name}.liquid`, import.meta.url), 'utf8').replace(
        /<button [^>]*(data-pause|copy-link).*?<\/button>/g,
        '',
      );
    const own = await themed({
      'theme/header.liquid': without('header'),
      'theme/gif.liquid': without('gif'),
    });
    const page = await open('show/wave', { reducedMotion: 'reduce' }, own);
    await page.getByRole('link', { name: 'Play the GIF' }).waitFor();
    await page.getByRole('searchbox').fill('wave');
    await shown(page, '#results img').toMatch(/\.still\.jpg$/);
  });

  test('can be paused when its cards have no stills', async () => {
    const own = await themed({
      'theme/card.liquid': '<li><img src="{{ gif.thumbnail.url }}" alt="" loading="lazy"></li>',
    });
    const page = await open('', { reducedMotion: 'reduce' }, own);
    await shown(page, '.grid img').toMatch(/^data:/);
    await button(page, 'Play GIFs').click();
    await shown(page, '.grid img').toMatch(/\.tn\.gif$/);
  });

  test('shows no dead buttons when it has its own script', async () => {
    const page = await open('show/wave', {}, await themed({ 'theme/static/assets/site.js': '' }));
    await stageMoves(page).toBe(true);
    expect(await page.getByRole('button').count()).toBe(0);
  });
});

describe('axe-core', () => {
  const violations = async (page) => {
    const result = await page.evaluate(() => axe.run({ preload: false, resultTypes: ['violations'] }));
    return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  };

  test.each([
    ...['', 'page/2/', 'show/', 'about', 'sources', 'tags/', 'tags/greeting/', '2021/05/'],
    ...['show/wave', 'mp4', 'missing', 'tags/?q=wave'],
  ])('passes /%s in light and dark, wide and narrow', async (address) => {
    const page = await open(address);
    if (address.includes('?')) await page.locator('#results img').waitFor();
    // The cards are all alike, and checking 48 of them is slow.
    await page.locator('.card:nth-child(n + 7)').evaluateAll((cards) => cards.map((card) => card.remove()));
    await page.evaluate(AXE);
    await page.evaluate(() => axe.configure({ rules: [{ id: 'target-size', enabled: true }] }));
    for (const width of [1440, 390]) {
      await page.setViewportSize({ width, height: 900 });
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        expect(await violations(page), `${width} ${colorScheme}`).toEqual([]);
      }
    }
  });

  test('passes a redirect page', async () => {
    const page = await open('missing');
    await page.setContent(site.read('old.html').replace(/<meta http-equiv.*/, ''));
    await page.evaluate(AXE);
    expect(await violations(page)).toEqual([]);
  });
});
