import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeFrames } from '../../src/index.ts';
import { difference, drawFrames, noise, scenery, shownFrames } from '../support/synthetic.ts';
import { view } from '../support/viewer.ts';

test('any order of repeats comes back exactly, with transparency that comes and goes', async () => {
  const pictures = fc.array(fc.nat(2), { minLength: 1, maxLength: 14 });
  await fc.assert(
    fc.asyncProperty(pictures, fc.boolean(), async (order, hasHoles) => {
      const reader = drawFrames({ width: 13, height: 9, count: order.length }, (x, y, index) =>
        hasHoles && noise(x, y, order[index]) < 0.3 ? [0, 0, 0, 0] : [x * 16, order[index] * 100, 0],
      );
      const gif = view((await encodeFrames(reader, { loss: 0 })).bytes);
      expect(gif.totalCs).toBe(order.length * 10);
      for (const [index, { rgba }] of shownFrames(gif, reader).entries()) {
        expect(Buffer.from(rgba).equals(Buffer.from(reader.frames[index]))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('repeats that outlast the longest delay lose no time', async () => {
  const reader = drawFrames({ width: 4, height: 4, count: 5, delayCs: 30_000 }, () => [9, 9, 9]);
  expect(view((await encodeFrames(reader)).bytes).totalCs).toBe(150_000);
});

test.each([
  ['in the middle', [0, ...Array(60).fill(1), 2]],
  ['at the end', [0, ...Array(20).fill(1)]],
])('a picture that is held %s is coded more finely than one that passes', async (_, held) => {
  const errorOfSecond = async (order) => {
    const reader = drawFrames({ width: 96, height: 64, count: order.length }, (x, y, index) =>
      scenery(x + order[index] * 37, y + order[index] * 23, 0),
    );
    const gif = view((await encodeFrames(reader, { loss: 200, colours: 128 })).bytes);
    return difference(shownFrames(gif, reader)[1].rgba, reader.frames[1]);
  };
  expect(await errorOfSecond(held)).toBeLessThan((await errorOfSecond([0, 1, 2])) * 0.7);
});
