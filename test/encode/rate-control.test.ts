import { expect, test } from 'vitest';
import { encodeFrames, TooLargeError } from '../../src/index.ts';
import { drawFrames, scenery } from '../support/synthetic.ts';

test.each([
  ['moving', { width: 200, height: 120, count: 36 }, scenery],
  [
    'mostly still',
    { width: 200, height: 120, count: 36 },
    (x, y, index) => scenery(x, y, x < 40 && y < 40 ? index : 0),
  ],
  [
    'calm, then busy',
    { width: 160, height: 100, count: 48 },
    (x, y, index) => scenery(x, y, Math.max(index, 30)),
  ],
  ['single', { width: 120, height: 80, count: 1 }, scenery],
])('a %s picture lands within 95 to 100 percent of any limit', async (_, size, paint) => {
  const reader = drawFrames(size, paint);
  const options = { colours: 64, dither: 'bayer:bayer_scale=3', loss: 0 };
  const whole = await encodeFrames(reader, options);

  const justFits = await encodeFrames(reader, { ...options, maxBytes: whole.bytes.length });
  expect([justFits.loss, Buffer.compare(justFits.bytes, whole.bytes)]).toEqual([0, 0]);
  for (const share of [0.99, 0.8, 0.6, 0.45]) {
    const maxBytes = Math.floor(whole.bytes.length * share);
    const { bytes, loss } = await encodeFrames(reader, { ...options, maxBytes });
    expect([bytes.length <= maxBytes, bytes.length >= maxBytes * 0.95, loss > 0], `at ${share}`).toEqual([
      true,
      true,
      true,
    ]);
  }
  await expect(encodeFrames(reader, { ...options, maxBytes: 400 })).rejects.toBeInstanceOf(TooLargeError);
});

test('loss does not rise when the GIF just fits as it is', async () => {
  const reader = drawFrames({ width: 200, height: 120, count: 24 }, scenery);
  const { bytes } = await encodeFrames(reader, { loss: 30 });
  expect(
    Buffer.compare((await encodeFrames(reader, { loss: 30, maxBytes: bytes.length })).bytes, bytes),
  ).toBe(0);
});

test.each([
  ['moving', scenery],
  ['busy, then still', (x, y, index) => scenery(x, y, Math.min(index, 24))],
])(
  'a limit near the size of a %s picture takes one pass, and raises loss only if it must',
  async (_, paint) => {
    const reader = drawFrames({ width: 240, height: 144, count: 48 }, paint);
    const whole = await encodeFrames(reader, { loss: 30 });
    for (const share of [1.1, 1.05, 0.95, 0.9]) {
      let passes = 0;
      const { bytes } = await encodeFrames(reader, {
        loss: 30,
        maxBytes: Math.floor(whole.bytes.length * share),
        onProgress: (fraction) => {
          if (fraction === 1) passes++;
        },
      });
      expect([passes, Buffer.compare(bytes, whole.bytes) === 0], `at ${share}`).toEqual([1, share > 1]);
    }
  },
);
