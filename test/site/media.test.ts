import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { expect, test } from 'vitest';
import { generateSite } from '../../src/site/generate.ts';
import { findProject } from '../../src/spec/project.ts';
import { flatGif, makeGif } from '../support/gifs.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { TINY_GIF } from '../support/site.ts';
import { view } from '../support/viewer.ts';

const PAST = 'published = 2020-01-01\n';

function preview(files) {
  const root = makeProject({ 'sources/a.toml': PAST, 'output/a.gif': TINY_GIF, ...files });
  const outDir = join(root, 'preview');
  const generate = async (options = {}) => {
    const made = [];
    const result = await generateSite(findProject(root), {
      outDir,
      onThumbnail: (slug) => made.push(slug),
      ...options,
    });
    return { ...result, made };
  };
  return { root, generate, path: (name) => join(outDir, name), cache: join(root, '.gifbuild', 'thumbnails') };
}

async function firstPixel(path) {
  const pen = createCanvas(1, 1).getContext('2d');
  pen.drawImage(await loadImage(readFileSync(path)), 0, 0);
  return [...pen.getImageData(0, 0, 1, 1).data];
}

test('a thumbnail is small and animated, and keeps the pace of its GIF', async () => {
  const frames = Array.from({ length: 20 }, (_, index) => ({
    delay: 4,
    pixel: (x, y) => (x < 100 ? 2 + Math.floor(index / 10) : ((x + index * 9) >> 4) + (y >> 4)) % 8,
  }));
  const site = preview({ 'output/a.gif': makeGif({ width: 640, height: 120, frames }) });
  await site.generate();
  const thumbnail = view(site.path('a.tn.gif'));
  expect(thumbnail).toMatchObject({ width: 320, height: 60, totalCs: 80, loopCount: 0 });
  expect(thumbnail.frames).toHaveLength(8);
  expect(thumbnail.frameAt(0.1).pixel(9, 9)[0]).toBeGreaterThan(230);
  expect(thumbnail.frameAt(0.7).pixel(9, 9)[1]).toBeGreaterThan(230);
  expect(statSync(site.path('a.tn.gif')).size).toBeLessThan(statSync(site.path('a.gif')).size);
});

test('a long GIF has a short thumbnail, and a still from past its opening', async () => {
  const frames = Array.from({ length: 300 }, (_, index) => ({
    colour: index < 30 ? 0 : 0xff0000 + (index % 2) * 99,
    delayCs: 10,
  }));
  const site = preview({ 'output/a.gif': flatGif(frames) });
  await site.generate();
  expect(view(site.path('a.tn.gif')).totalCs).toBe(1000);
  expect((await firstPixel(site.path('a.still.jpg')))[0]).toBeGreaterThan(230);
});

const SEE_THROUGH = makeGif({
  width: 16,
  height: 16,
  frames: [{ transparent: 0, pixel: (x) => (x < 8 ? 0 : 2) }],
});

test('transparency survives', async () => {
  const site = preview({ 'output/a.gif': SEE_THROUGH });
  await site.generate();
  expect(view(site.path('a.tn.gif')).frames[0].pixel(0, 0)[3]).toBe(0);
  expect((await firstPixel(site.path('a.still.png')))[3]).toBe(0);
});

test('thumbnails are made once for each GIF, and dropped with it', async () => {
  const green = flatGif([{ colour: 0x00ff00, delayCs: 10 }]);
  const site = preview({ 'sources/later.toml': '', 'output/later.gif': SEE_THROUGH });
  expect((await site.generate({ includeFuture: true })).made).toEqual(['a', 'later']);
  expect((await site.generate()).made).toEqual([]);

  // As after a fresh checkout.
  rmSync(join(site.root, 'output/a.gif'));
  writeFiles(site.root, { 'output/a.gif': TINY_GIF });
  expect((await site.generate({ includeFuture: true })).made).toEqual([]);

  writeFiles(site.root, { 'output/a.gif': green });
  rmSync(join(site.root, 'output/later.gif'));
  expect((await site.generate()).made).toEqual(['a']);
  expect(view(site.path('a.tn.gif')).frames[0].pixel(0, 0)).toEqual([0, 255, 0, 255]);
  expect(readdirSync(site.cache).filter((name) => name.endsWith('.gif'))).toHaveLength(1);

  for (const name of readdirSync(site.cache))
    if (!/\.(gif|still)$/.test(name)) writeFileSync(join(site.cache, name), '{');
  expect((await site.generate()).made).toEqual(['a']);
});

test.each([
  ['the WebP', { webp: 10, mp4: 20 }, TINY_GIF, 'type="image/webp" srcset="/a.webp"'],
  ['the MP4', { webp: 20, mp4: 10 }, TINY_GIF, 'src="/a.mp4" type="video/mp4"'],
  ['the GIF', { webp: 9000, mp4: 9000 }, TINY_GIF, '.jpg"><img src="/a.gif"'],
  ['no MP4 of a transparent GIF', { webp: 9000, mp4: 10 }, SEE_THROUGH, '.png"><img src="/a.gif"'],
])('a page shows the lightest faithful format: %s', async (_, sizes, gif, markup) => {
  const site = preview({
    'sources/a.toml': `${PAST}[video]\nfile = 'a.mp4'\n[output]\nformats = ['gif', 'webp', 'mp4']`,
    'output/a.gif': gif,
    'output/a.webp': Buffer.alloc(sizes.webp),
    'output/a.mp4': Buffer.alloc(sizes.mp4),
  });
  await site.generate();
  const page = readFileSync(site.path('a.html'), 'utf8');
  expect(page).toContain(markup);
  for (const format of ['gif', 'webp', 'mp4']) expect(page).toContain(`href="/a.${format}" download`);
});

test('a format that the spec no longer asks for is not published', async () => {
  const site = preview({ 'output/a.webp': 'old' });
  await site.generate();
  expect(existsSync(site.path('a.webp'))).toBe(false);
});

test('a preview leaves out what is broken or unbuilt, and leaves output/_site alone', async () => {
  const site = preview({ 'sources/unbuilt.toml': PAST, 'sources/broken.toml': `${PAST}[[[` });
  const { gifs, warnings } = await site.generate();
  expect(gifs).toBe(1);
  expect(warnings.map(({ file }) => file)).toEqual(['sources/broken.toml']);
  expect(existsSync(join(site.root, 'output/_site'))).toBe(false);
});
