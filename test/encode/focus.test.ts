import { expect, test } from 'vitest';
import { encodeFrames } from '../../dist/index.js';
import { psnr } from '../support/psnr.ts';
import { drawFrames, scenery, shownFrames } from '../support/synthetic.ts';
import { view } from '../support/viewer.ts';

const reader = drawFrames({ width: 126, height: 98, count: 12 }, scenery);
const isInside = (x, y) => x >= 40 && x < 80 && y >= 32 && y < 64;
const focusAt = (_index, x, y) => Number(isInside(x * reader.width, y * reader.height));

async function encode(focus, options) {
  const { bytes } = await encodeFrames({ ...reader, focusAt: focus }, options);
  const shown = shownFrames(view(bytes), reader).map(({ rgba }) => rgba);
  return { bytes, psnr: (counts) => psnr(shown, reader.frames, reader.width, counts) };
}

test('under a limit, the part in focus gains much and the whole loses little', async () => {
  const options = { maxBytes: 45_000 };
  const [plain, focused] = [await encode(undefined, options), await encode(focusAt, options)];
  expect(focused.bytes.length).toBeLessThanOrEqual(options.maxBytes);
  expect(focused.psnr(isInside) - plain.psnr(isInside)).toBeGreaterThan(2.5);
  expect(plain.psnr() - focused.psnr()).toBeLessThan(0.7);
});

test('at a fixed loss the rest of the picture helps to pay', async () => {
  // With automatic colours, frames that gain or lose their own palettes would hide the effect.
  const options = { loss: 80, colours: 64 };
  const [plain, focused] = [await encode(undefined, options), await encode(focusAt, options)];
  expect(Math.abs(focused.bytes.length / plain.bytes.length - 1)).toBeLessThan(0.08);
  const isOutside = (x, y) => !isInside(x, y);
  expect(focused.psnr(isInside)).toBeGreaterThan(plain.psnr(isInside));
  expect(focused.psnr(isOutside)).toBeLessThan(plain.psnr(isOutside));
});

test.each([0, 1, Number.NaN])('a focus of %d everywhere changes nothing', async (level) => {
  const [plain, focused] = [await encode(undefined, { loss: 80 }), await encode(() => level, { loss: 80 })];
  expect(focused.bytes).toEqual(plain.bytes);
});

test('the bytes are the same on any number of threads', async () => {
  const moving = (index, x, y) => focusAt(index, x - index / 50, y) * (index / 12);
  const [one, three] = [await encode(moving, { threads: 1 }), await encode(moving, { threads: 3 })];
  expect(three.bytes).toEqual(one.bytes);
});

test('a focus that is not a function is refused', async () => {
  await expect(encode([1, 2])).rejects.toThrow('focusAt must be a function');
});
