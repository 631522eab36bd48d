import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boxBetween, pixelThrough } from '../../src/preview/page/stage/coordinates.ts';
import { makeProject } from '../support/project.ts';
import { view } from '../support/viewer.ts';
import { oldVideo, watch } from './support.ts';

test('a box may be dragged from any corner, but cannot be empty', () => {
  const frame = { width: 200, height: 100 };
  expect(boxBetween({ x: 1, y: 0.1 }, { x: 0.25, y: 0.5 }, frame)).toEqual({
    width: 150,
    height: 40,
    left: 50,
    top: 10,
  });
  expect(boxBetween({ x: 0.5, y: 0 }, { x: 0.5, y: 1 }, frame)).toBeUndefined();
});

test('a point of the uncropped frame leads to where it lands in the GIF', async () => {
  const turns = {
    plain: '',
    turned: 'rotate = 90',
    tilted: "rotate = 30\nflip = 'horizontal'",
    flipped: "flip = 'vertical'",
  };
  const specOf = (turn) => `[video]\nfile = 'clip'\ncrop = '100:80:40:20'\n[output]\nwidth = 75\n${turn}`;
  const root = makeProject(
    Object.fromEntries(Object.entries(turns).map(([slug, turn]) => [`sources/${slug}.toml`, specOf(turn)])),
  );
  oldVideo(
    join(root, 'videos/clip.mp4'),
    'color=black:s=160x120:r=10:d=0.3,drawbox=52:30:8:8:white:fill,setsar=3/2',
  );
  const watcher = await watch(root);
  for (const slug of Object.keys(turns)) {
    await watcher.reaches(slug, 'ready');
    const framing = JSON.parse((await watcher.ask('still', { slug })).headers.get('Framing'));
    const gif = view(join(root, `output/${slug}.gif`));
    const { x, y } = pixelThrough({ x: 56 / 160, y: 34 / 120 }, framing);
    expect(framing.finished).toEqual({ width: gif.width, height: gif.height });
    expect(gif.frames[0].pixel(x, y)[0], slug).toBeGreaterThan(200);
    expect(pixelThrough({ x: 0.1, y: 0.5 }, framing)).toBeUndefined();
  }
});
