import { expect, test } from 'vitest';
import { drawSprite } from '../../src/layers/sprite.ts';
import { blendPixel } from '../../src/media/canvas.ts';
import { noise } from '../support/synthetic.ts';

test('a sprite of every alpha is blended over an opaque picture as single pixels are', () => {
  const size = { width: 256, height: 64 };
  const pixels = size.width * size.height;
  const picture = (seed, alphaOf) =>
    Uint8Array.from({ length: pixels * 4 }, (_, at) =>
      at % 4 === 3 ? alphaOf(at >> 2) : noise(seed, at) * 256,
    );
  const rgba = picture(1, (pixel) => pixel % 256);
  const surface = { ...size, rgba: picture(2, () => 255), emphasis: new Uint8Array(pixels) };
  const expected = surface.rgba.slice();
  for (let at = 0; at < rgba.length; at += 4) blendPixel(expected, at, rgba, at);

  drawSprite(surface, { ...size, left: 0, top: 0, rgba, ink: new Uint8Array(pixels) });
  expect(surface.rgba.findIndex((level, at) => level !== expected[at])).toBe(-1);
});
