import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCK, blocksIn } from '../../src/encode/clip.ts';
import { encodeFrames } from '../../src/encode/encode.ts';
import { localKernels } from '../../src/encode/platform/load-kernels.ts';
import { drawFrames, noise, scenery, shownFrames } from '../support/synthetic.ts';
import { view } from '../support/viewer.ts';

const same = (a, b) => Buffer.from(a).equals(Buffer.from(b));

test('any artwork of up to 256 colours comes back exactly, transparency included', async () => {
  const artwork = fc.record({
    width: fc.integer({ min: 1, max: 130 }),
    height: fc.integer({ min: 1, max: 70 }),
    count: fc.integer({ min: 1, max: 5 }),
    colours: fc.oneof(
      fc.constantFrom(1, 2, 3, 4, 7, 8, 127, 128, 255, 256),
      fc.integer({ min: 1, max: 256 }),
    ),
    run: fc.constantFrom(1, 3, 40, 5000),
    changing: fc.constantFrom(0, 0.002, 0.3, 1),
    clear: fc.constantFrom(0, 0, 0.3, 1),
    seed: fc.nat(),
  });
  await fc.assert(
    fc.asyncProperty(artwork, async (art) => {
      const reader = drawFrames(art, (x, y, index) => {
        const place = Math.floor((y * art.width + x) / art.run);
        const time = noise(place, art.seed, 1) < art.changing ? index : 0;
        if (noise(place, time, art.seed, 2) < art.clear) return [0, 0, 0, 0];
        const colour = Math.floor(
          noise(place, time, art.seed) * Math.min(art.colours, art.clear ? 255 : 256),
        );
        return [colour & 0xf0, 77, colour & 15];
      });
      const gif = view((await encodeFrames(reader, { colours: 256, loss: 0 })).bytes);
      expect(gif.totalCs).toBe(art.count * 10);
      for (const [index, frame] of shownFrames(gif, reader).entries()) {
        expect(same(frame.rgba, reader.frames[index])).toBe(true);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('the end code is right at every code width', async () => {
  for (let width = 1; width < 300; width++) {
    const reader = drawFrames({ width, height: 1, count: 1 }, (x) => [noise(x) < 0.5 ? 0 : 255, x % 3, 0]);
    expect(same(view((await encodeFrames(reader, { loss: 0 })).bytes).frames[0].rgba, reader.frames[0])).toBe(
      true,
    );
  }
});

test.each([
  { colours: 74, dither: 'bayer:bayer_scale=1', loss: 20 },
  { colours: 'auto', dither: 'none', loss: 5 },
  { colours: 16, dither: 'none', loss: 200, mode: 'single' },
  { colours: 32, dither: 'sierra2', loss: 0 },
])('an independent decoder shows exactly the pixels that the encoder meant: %j', async (options) => {
  const reader = drawFrames({ width: 203, height: 121, count: 6 }, (x, y, index) =>
    scenery(x, y, x > 60 && y > 30 ? index : 0),
  );
  const rowBytes = blocksIn(reader.width) * BLOCK * 4;
  // On one thread, the kernels still hold each frame's screen when its progress is reported.
  const meant = [];
  const onProgress = () => {
    const screen = localKernels().screen(rowBytes * reader.height);
    const rows = Array.from({ length: reader.height }, (_, y) =>
      screen.slice(y * rowBytes, y * rowBytes + reader.width * 4),
    );
    meant.push(Buffer.concat(rows));
  };
  const { bytes } = await encodeFrames(reader, { ...options, threads: 1, onProgress });
  expect(shownFrames(view(bytes), reader).map((frame, index) => same(frame.rgba, meant[index]))).toEqual(
    Array(6).fill(true),
  );
});

test.each([{}, { maxBytes: 180_000 }, { loss: 0, colours: 40, dither: 'floyd_steinberg' }])(
  'the bytes are the same on any number of threads: %j',
  async (options) => {
    const reader = drawFrames({ width: 200, height: 120, count: 30 }, scenery);
    const [one, ...others] = await Promise.all(
      [1, 2, 5].map((threads) => encodeFrames(reader, { ...options, threads })),
    );
    for (const other of others) expect(same(other.bytes, one.bytes)).toBe(true);
  },
);
