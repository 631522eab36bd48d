import { describe, expect, test } from 'vitest';
import { encodeFrames } from '../../src/index.ts';
import { drawFrames, noise, scenery, shownFrames } from '../support/synthetic.ts';
import { view } from '../support/viewer.ts';

const SIZE = { width: 126, height: 70, count: 6 };

async function show(paint, options, size = SIZE) {
  const reader = drawFrames(size, paint);
  return shownFrames(view((await encodeFrames(reader, options)).bytes), reader);
}

/** The colours of the pixels that `isInside` picks, in all of these frames. */
function coloursIn(frames, isInside) {
  const colours = new Set();
  for (const [index, frame] of frames.entries()) {
    for (let y = 0; y < SIZE.height; y++) {
      for (let x = 0; x < SIZE.width; x++) {
        if (isInside(x, y, index)) colours.add(frame.pixel(x, y).slice(0, 3).join());
      }
    }
  }
  return [...colours];
}

/** A picture that moves across the page, and fades towards the page's colour at one side. */
const isPicture = (x, y, index) => x >= 9 + index * 5 && x < 50 + index * 5 && y >= 11 && y < 41;
const picture = (x, y, index, page) =>
  scenery(x, y, index).map(
    (level, at) => level + (page[at] - level) * Math.min(0.96, (50 + index * 5 - x) / 30),
  );
const grain = (colour, x, y, index, levels) =>
  colour.map((level, at) => level + Math.round((noise(x + index * 200, y + at * 100) * 2 - 1) * levels));

describe.each([
  { colours: 74, dither: 'bayer:bayer_scale=4', loss: 20 },
  { colours: 'auto', dither: 'auto', loss: 'auto' },
  { colours: 256, dither: 'none', loss: 200 },
  { colours: 8, dither: 'bayer:bayer_scale=0', loss: 0, mode: 'full' },
  { colours: 16, dither: 'floyd_steinberg', loss: 0, mode: 'single' },
  { colours: 32, dither: 'sierra2', loss: 40, mode: 'single' },
  { colours: 6, dither: 'atkinson', loss: 10 },
  { colours: 64, dither: 'bayer', maxBytes: 3000 },
])('with %j', (options) => {
  test.each([
    { page: [255, 255, 255], levels: 0 },
    { page: [0, 0, 0], levels: 0 },
    { page: [37, 99, 201], levels: 0 },
    { page: [255, 255, 255], levels: 2 },
    { page: [180, 140, 60], levels: 5 },
  ])('a page of $page with $levels levels of noise is exactly that colour', async ({ page, levels }) => {
    const paint = (x, y, index) =>
      isPicture(x, y, index) ? picture(x, y, index, page) : grain(page, x, y, index, levels);
    const shown = await show(paint, options);
    expect(coloursIn(shown, (x, y, index) => !isPicture(x, y, index))).toEqual([page.join()]);
  });

  test('several flat areas each keep their colour, however alike', async () => {
    const panels = [
      [255, 255, 255],
      [250, 250, 250],
      [20, 60, 50],
    ];
    const panelAt = (x, y) => (y < 30 ? -1 : Math.floor(x / 42));
    const shown = await show((x, y, index) => panels[panelAt(x, y)] ?? scenery(x, y, index), options);
    for (const [at, colour] of panels.entries()) {
      expect(coloursIn(shown, (x, y) => panelAt(x, y) === at)).toEqual([colour.join()]);
    }
  });

  test('a page that fades is one colour in each frame', async () => {
    const paint = (x, y, index) => (y < 20 ? scenery(x, y, index) : [index * 20, 30 + index * 9, 200]);
    for (const frame of await show(paint, { ...options, maxBytes: undefined }, { ...SIZE, count: 12 })) {
      expect(coloursIn([frame], (_, y) => y >= 20)).toHaveLength(1);
    }
  });
});

test.each(['bayer:bayer_scale=0', 'floyd_steinberg', 'auto'])(
  '%s still dithers gradients, slow or steep',
  async (dither) => {
    for (const levels of [12, 40, 200]) {
      const paint = (x, y) => (y < 24 ? [255, 255, 255] : Array(3).fill(20 + (x * levels) / SIZE.width));
      const shown = await show(paint, { colours: 4, dither, loss: 0 }, { ...SIZE, count: 1 });
      const columns = Array.from({ length: SIZE.width }, (_, at) =>
        coloursIn(shown, (x, y) => x === at && y >= 24),
      );
      expect(columns.filter((colours) => colours.length > 1).length).toBeGreaterThan(SIZE.width / 5);
      expect(coloursIn(shown, (_, y) => y < 24)).toEqual(['255,255,255']);
    }
  },
);

test('a still texture is not taken for noise', async () => {
  const paint = (x, y, index) => (y < 20 ? scenery(x, y, index) : grain([120, 110, 100], x, y, 0, 5));
  const shown = await show(paint, { colours: 128, dither: 'none', loss: 0 });
  expect(coloursIn(shown, (_, y) => y > 30).length).toBeGreaterThan(2);
});

test('faint marks on a flat area are kept', async () => {
  const isMark = (x, y) => y === 50 && x % 8 < 5;
  const paint = (x, y, index) => (y < 20 ? scenery(x, y, index) : Array(3).fill(isMark(x, y) ? 235 : 240));
  expect(coloursIn(await show(paint, { colours: 128, dither: 'none', loss: 0 }), isMark)).toEqual([
    '235,235,235',
  ]);
});
