import { describe, expect, test } from 'vitest';
import { encodeFrames, encodeGif, quantise } from '../../src/index.ts';
import { difference, drawFrames, noise, scenery, shownFrames } from '../support/synthetic.ts';
import { view } from '../support/viewer.ts';

const SIZE = { width: 160, height: 96, count: 12 };
const inBox = (x, y, left, top, size) => x >= left && x < left + size && y >= top && y < top + size;
const farthest = (a, b) => Math.max(...[0, 1, 2].map((channel) => Math.abs(a[channel] - b[channel])));

async function encode(reader, options) {
  const encoded = await encodeFrames(reader, options);
  const gif = view(encoded.bytes);
  return { ...encoded, gif, shown: shownFrames(gif, reader) };
}

describe.each([
  { loss: 0, colours: 64, dither: 'floyd_steinberg' },
  { loss: 20, colours: 64, dither: 'bayer:bayer_scale=3' },
  { loss: 'auto', colours: 'auto', dither: 'auto' },
  { loss: 100, colours: 128, dither: 'sierra2' },
])('with %j', (options) => {
  test('still pixels do not flicker, and cost almost nothing', async () => {
    const paint = (x, y, index) => (inBox(x, y, 8 + index * 3, 8, 6) ? [255, 255, 255] : scenery(x, y, 0));
    const { bytes, shown } = await encode(drawFrames(SIZE, paint), options);
    const alone = await encode(drawFrames({ ...SIZE, count: 1 }, paint), { ...options, loss: 0 });
    const lowerHalf = (frame) => Buffer.from(frame.rgba.subarray(frame.rgba.length / 2)).toString('base64');
    expect(new Set(shown.map(lowerHalf)).size).toBe(1);
    expect(bytes.length).toBeLessThan(alone.bytes.length + 12 * 150);
  });

  test('nor do still pixels between moving ones, which every image must cover', async () => {
    const isStill = (x) => x % 16 < 8;
    const paint = (x, y, index) => scenery(x, y, isStill(x) ? 0 : index).map((level) => 100 + level / 5);
    const { shown } = await encode(drawFrames(SIZE, paint), options);
    const changed = ({ rgba }) =>
      rgba.filter((level, at) => isStill((at >> 2) % SIZE.width) && level !== shown[0].rgba[at]).length;
    expect(shown.map(changed)).toEqual(shown.map(() => 0));
  });

  test('identical frames merge, and no time is lost', async () => {
    const { gif } = await encode(
      drawFrames(SIZE, (x, y, index) => scenery(x, y, Math.max(3, Math.min(5, index)) * 4)),
      options,
    );
    expect(gif.frames.map((frame) => frame.delayCs)).toEqual([40, 10, 70]);
  });

  test('a slow fade keeps fading', async () => {
    const reader = drawFrames({ width: 64, height: 48, count: 100 }, (x, y, index) => [
      150 - index + x,
      140 - index + y,
      120 - index,
    ]);
    const { shown } = await encode(reader, options);
    const level = (rgba) => rgba.reduce((sum, value) => sum + value) / (rgba.length * 0.75);
    const lags = shown.map((frame, index) => Math.abs(level(frame.rgba) - level(reader.frames[index])));
    // The very ends lie beyond the palette's lightest and darkest colours, whatever is painted.
    expect(Math.max(...lags.slice(8, -10))).toBeLessThan(1.5);
    expect(level(shown[89].rgba) - level(shown[99].rgba)).toBeGreaterThan(4);
  });

  test('faint text leaving a flat background leaves no ghost', async () => {
    const paint = (x, y, index) => {
      if (y > 60) return scenery(x, y, index);
      return index < 4 && x % 7 < 2 && y % 9 < 6 ? [222, 222, 222] : [240, 240, 240];
    };
    const { shown } = await encode(drawFrames(SIZE, paint), options);
    // Against a place that never had text, and has the same dither.
    for (let x = 0; x < 100; x += 7)
      expect(farthest(shown[5].pixel(x, 20), shown[5].pixel(x + 32, 20))).toBeLessThan(9);
  });

  test('a cut leaves nothing of the shot before', async () => {
    const reader = drawFrames(SIZE, (x, y, index) => (index < 6 ? scenery(x, y, 0) : scenery(y * 2, x, 9)));
    const { shown } = await encode(reader, options);
    const [before, after] = [5, 6].map((index) => difference(shown[index].rgba, reader.frames[index]));
    expect(after).toBeLessThan(before * 1.4);
  });

  test('a black first frame does not starve the palette, nor is a small bright detail lost', async () => {
    const paint = (x, y, index) => {
      if (index === 0) return [0, 0, 0];
      return index > 8 && inBox(x, y, 70, 40, 3)
        ? [0, 255, 40]
        : scenery(x, y, index).map((level, at) => level / (at === 0 ? 2 : 4));
    };
    const reader = drawFrames(SIZE, paint);
    const { shown } = await encode(reader, options);
    expect(difference(shown[5].rgba, reader.frames[5])).toBeLessThan(10);
    expect(farthest(shown[10].pixel(71, 41), [0, 255, 40])).toBeLessThan(30);
  });
});

test('flat artwork keeps its exact colours by default, whatever the dither', async () => {
  const reader = drawFrames(SIZE, (x, y, index) => [((x + index) >> 4) * 3, (y >> 5) * 2 + 100, 200]);
  for (const dither of ['auto', 'bayer:bayer_scale=0', 'floyd_steinberg']) {
    const { shown } = await encode(reader, { dither });
    expect(shown.map((frame, index) => difference(frame.rgba, reader.frames[index]))).toEqual(
      Array(12).fill(0),
    );
  }
});

test('lettering stays crisp at any loss', async () => {
  const letter = (x, y) => y > 40 && y < 60 && x > 20 && x < 140 && (noise(x >> 1, y >> 1) < 0.5 ? 255 : 1);
  const paint = (x, y, index) =>
    letter(x, y) ? [...Array(3).fill(letter(x, y)), 255, 255] : scenery(x, y, index);
  const fixedColours = [
    [255, 255, 255],
    [1, 1, 1],
  ];
  const { shown } = await encode(drawFrames(SIZE, paint), { loss: 600, colours: 32, fixedColours });
  for (const frame of shown) {
    for (let x = 21; x < 140; x++) expect(frame.pixel(x, 50)[1]).toBe(letter(x, 50));
  }
});

test('weighted frames get more of the palette, and rescue keeps their small details', async () => {
  const paint = (x, y, index) => {
    if (index !== 7) return scenery(x, y, index).map((level) => level / 2);
    return inBox(x, y, 9, 9, 3) ? [215, 250, 170] : [255 - x / 3, 255 - y / 2, 230];
  };
  const reader = drawFrames(SIZE, paint);
  const options = { colours: 24, loss: 0, dither: 'none', rescue: 0 };
  const [plain, weighted, rescued] = await Promise.all(
    [{}, { weightedFrames: [7] }, { weightedFrames: [7], rescue: 2 }].map((more) =>
      encode(reader, { ...options, ...more }),
    ),
  );
  const error = ({ shown }) => difference(shown[7].rgba, reader.frames[7]);
  expect(error(weighted)).toBeLessThan(error(plain) * 0.8);
  expect(weighted.shown[7].pixel(10, 10)).not.toEqual([215, 250, 170, 255]);
  expect(rescued.shown[7].pixel(10, 10)).toEqual([215, 250, 170, 255]);
});

test('each dither gives its own picture, and mode single its own palettes', async () => {
  const reader = drawFrames({ ...SIZE, count: 3 }, scenery);
  const dithers = [
    'none',
    'auto',
    'bayer',
    'bayer:bayer_scale=4',
    'floyd_steinberg',
    'sierra2',
    'sierra2_4a',
    'atkinson',
  ];
  const gifs = await Promise.all(dithers.map((dither) => encode(reader, { colours: 16, loss: 0, dither })));
  expect(new Set(gifs.map(({ bytes }) => Buffer.from(bytes).toString('base64'))).size).toBe(dithers.length);
  const { gif } = await encode(reader, { colours: 16, mode: 'single' });
  expect(gif.frames.map(({ info }) => info.has_local_palette)).toEqual([true, true, true]);
});

test('quantise gives few colours exactly, and fits many', () => {
  const few = Uint8Array.of(200, 0, 0, 255, 0, 0, 9, 255, 7, 7, 7, 0);
  expect(quantise([few])).toEqual([
    [0, 0, 9],
    [200, 0, 0],
  ]);
  const { frames } = drawFrames(SIZE, scenery);
  const palette = quantise(frames, { colours: 32 });
  expect(palette).toHaveLength(32);
  for (let at = 0; at < frames[3].length; at += 4004) {
    expect(Math.min(...palette.map((colour) => farthest(colour, frames[3].subarray(at))))).toBeLessThan(70);
  }
});

test('a wrong argument is refused by name', async () => {
  const frames = [{ rgba: new Uint8Array(4), delayCs: 5 }];
  await expect(encodeGif({ width: 2, height: 1, frames })).rejects.toThrow('frames[0].rgba must be');
  await expect(encodeGif({ width: 1, height: 1, frames: [] })).rejects.toThrow(
    'the number of frames must be',
  );
  for (const [name, value] of Object.entries({
    colours: 1,
    dither: 'toString',
    loss: -1,
    maxBytes: Number.NaN,
    plays: 0,
  })) {
    await expect(encodeGif({ width: 1, height: 1, frames }, { [name]: value })).rejects.toThrow(
      `${name} must be`,
    );
  }
});
