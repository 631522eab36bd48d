import { expect, test } from 'vitest';
import { renderGif } from '../../dist/index.js';
import { psnr } from '../support/psnr.ts';
import { samplePath } from '../support/samples.ts';
import { view } from '../support/viewer.ts';

async function render(file, start, output) {
  const keys = { width: 320, fps: 10, colours: 'auto', dither: 'auto', ...output };
  const spec = { video: { file, start, duration: 1.5 }, output: keys };
  return (await renderGif(spec, { root: samplePath('footage') })).bytes;
}

// Each box is a face's left, top, right and bottom.
test.each([
  ['people/signing.mkv', 0, [140, 60, 168, 90]],
  ['people/steel.webm', 17, [142, 36, 178, 74]],
])('the face in %s gains, at the same size', async (file, start, [left, top, right, bottom]) => {
  const framesOf = (bytes) => {
    const gif = view(bytes);
    return Array.from({ length: 15 }, (_, index) => gif.frameAt((index + 0.5) / 10).rgba);
  };
  const wanted = framesOf(await render(file, start, { colours: 256, mode: 'single', dither: 'none' }));
  const limit = { max_size: (await render(file, start, { loss: 120 })).length };
  const plain = framesOf(await render(file, start, limit));
  const bytes = await render(file, start, { ...limit, focus: 'faces' });
  const gain = (counts) => psnr(framesOf(bytes), wanted, 320, counts) - psnr(plain, wanted, 320, counts);
  expect(gain((x, y) => x >= left && x < right && y >= top && y < bottom)).toBeGreaterThan(2.5);
  expect(gain()).toBeGreaterThan(-0.7);
  expect(await render(file, start, { ...limit, focus: 'faces' })).toEqual(bytes);
});

test('a street seen from far away is as without the key', async () => {
  const [plain, focused] = [
    await render('street.avi', 0, { loss: 100 }),
    await render('street.avi', 0, { loss: 100, focus: 'faces' }),
  ];
  expect(focused).toEqual(plain);
});
