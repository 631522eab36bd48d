// `-O` on a GIF that is already compressed more tightly than plain LZW would manage.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readWithCompressedData } from '../../src/edit/write/reuse.ts';
import { serialise } from '../../src/edit/write/serialise.ts';
import { decodeGif, readGif, writeGif } from '../../src/gif/index.ts';
import { encodeLzw } from '../../src/gif/lzw/encode.ts';
import { remapLzw } from '../../src/gif/lzw/remap.ts';
import { gifbuild } from '../support/cli.ts';
import { GIFS, makeGif, rawGifs } from '../support/gifs.ts';
import { makeFolder } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const folder = makeFolder({});
async function edit(line, input) {
  const { status, stderr, bytes } = await gifbuild(folder, ['edit', ...line.split(' ')], { input });
  expect([status, stderr]).toEqual([0, '']);
  return bytes;
}
const pictures = (gif) => view(gif).frames.map(({ rgba }) => Buffer.from(rgba).toString('hex'));
const tableEntries = (gif) => readGif(gif).palette.length / 3;
const tight = await edit('-O3 --lossy=200', GIFS['photo.gif']);

describe.concurrent('an option that changes nothing', () => {
  test('the input is one that compressing again would enlarge', async () => {
    expect((await edit('-d10', tight)).length).toBeGreaterThan(tight.length);
  });

  test.each([
    '--resize-fit 720x720',
    '--resize 64x48 --resize-method lanczos3 --resize-colors 200',
    '--scale 1',
    '--crop 0,0+64x48',
    '--crop-transparency',
    '--flip-horizontal --flip-vertical --rotate-180',
    '--position 0,0 --logical-screen 64x48',
    '--colors 256 --dither',
    '--gamma 2 --color-method median-cut',
    '--change-color #010203 #040506',
    '--delay 10 --loopcount=forever --no-interlace',
    '--no-comments --no-names --no-extensions',
    '-U - #0-',
  ])('%s does not make -O give a larger file', async (options) => {
    const bytes = await edit(`-O3 ${options}`, tight);
    expect(bytes.length).toBeLessThanOrEqual(tight.length);
    expect(pictures(bytes)).toEqual(pictures(tight));
  });

  test('a --colors limit that is already met does not change what --lossy gives', async () => {
    expect(await edit('-O3 --lossy=200 -k256', GIFS['photo.gif'])).toEqual(tight);
  });
});

describe.concurrent('an option that changes something', () => {
  test('a new delay, loop count and comment cost only their own bytes', async () => {
    const bytes = await edit('-O3 -d7 -l3 -c hi', tight);
    expect(decodeGif(bytes)).toMatchObject({ loopCount: 3, comments: ['hi'] });
    expect([view(bytes).totalCs, pictures(bytes)]).toEqual([28, pictures(tight)]);
    expect(bytes.length).toBeLessThanOrEqual(tight.length + 6);
  });

  test.each(['--flip-horizontal', '-k4', '--change-color 1 #ff00ff', '- #-1-0'])(
    '%s is not lost',
    async (options) => {
      const expected = pictures(await edit(options, tight));
      expect(expected).not.toEqual(pictures(tight));
      expect(pictures(await edit(`-O3 ${options}`, tight))).toEqual(expected);
    },
  );

  test('interlacing and the background are not lost', async () => {
    const { blocks, palette, backgroundIndex } = readGif(await edit('-O3 -i -B #010203', tight));
    expect(blocks.at(-1)).toMatchObject({ interlaced: true });
    expect([...palette.subarray(backgroundIndex * 3, backgroundIndex * 3 + 3)]).toEqual([1, 2, 3]);
  });
});

describe.concurrent('unused palette entries', () => {
  test('go even when the compressed data is kept', async () => {
    // The global table starts at byte 13, and the low bits of byte 10 give its size.
    const tableEnd = 13 + tableEntries(tight) * 3;
    const padded = Buffer.concat([
      tight.subarray(0, tableEnd),
      Buffer.alloc(13 + 768 - tableEnd, 9),
      tight.subarray(tableEnd),
    ]);
    padded[10] |= 7;
    expect(padded.length).toBeGreaterThan(tight.length);
    expect(await edit('-O1', padded)).toEqual(tight);
  });

  test('go after --lossy', async () => {
    // Four close greys, so that loss pays. The encoder adds a fifth entry, for transparency, which a still does not use.
    const pixel = (x, y) => Math.imul((x + y * 96) ** 2, 0x9e3779b1) >>> 30;
    const palette = [0x707070, 0x787878, 0x808080, 0x888888];
    const still = makeGif({ width: 96, height: 96, palette, frames: [{ pixel }] });
    const bytes = await edit('-O3 --lossy=10', still);
    expect(bytes.length).toBeLessThan((await edit('-O3', still)).length);
    expect(tableEntries(bytes)).toBe(4);
  });

  test('dropping them from compressed frames changes no picture', () => {
    const property = fc.property(rawGifs, (raw) => {
      const bytes = writeGif(raw);
      const trimmed = serialise(readWithCompressedData(bytes), { level: 1 });
      expect(decodeGif(trimmed).frames).toEqual(decodeGif(bytes).frames);
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('remapped LZW data is what the encoder would write for the new indexes', () => {
    const sizes = fc.record({
      length: fc.integer({ min: 1, max: 20_000 }),
      bits: fc.integer({ min: 2, max: 7 }),
      strings: fc.integer({ min: 2, max: 3838 }),
    });
    const property = fc.property(sizes, ({ length, bits, strings }) => {
      const pixels = Uint8Array.from({ length }, (_, at) => Math.imul(at * at, 0x9e3779b1) >>> (32 - bits));
      const source = {
        minCodeSize: 8,
        data: encodeLzw(
          pixels.map((index) => 255 - index),
          8,
          258 + strings,
        ),
      };
      const mapping = Uint8Array.from({ length: 256 }, (_, index) => 255 - index);
      const remapped = remapLzw(source, { pixelCount: length, mapping, minCodeSize: bits });
      expect(Buffer.compare(remapped, encodeLzw(pixels, bits, (1 << bits) + 2 + strings))).toBe(0);
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });
});
