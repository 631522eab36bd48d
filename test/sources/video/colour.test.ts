import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { sourceStill } from '../../../src/sources/video/still.ts';
import { FFMPEG_BUILDS, ffmpeg, makeVideo } from '../../support/ffmpeg.ts';
import { distance, render } from '../../support/footage.ts';
import { makeFolder } from '../../support/project.ts';
import { noise } from '../../support/synthetic.ts';

const folder = makeFolder();
const at = (name) => join(folder, name);

const GREEN = [40, 160, 60];
const green = 'color=s=32x16:r=10:d=0.2,format=rgb24,lutrgb=40:160:60,format=gbrp';
/** zscale, which gifbuild does not use for this, makes the videos from sRGB. */
const converted = (primaries, matrix, transfer = 'iec61966-2-1') =>
  `${green},zscale=min=gbr:rin=full:pin=709:tin=iec61966-2-1:p=${primaries}:t=${transfer}:m=${matrix}:r=tv,format=yuv444p10le`;
const tagged = (primaries, matrix, transfer = 'iec61966-2-1') =>
  `-c:v ffv1 -color_primaries ${primaries} -colorspace ${matrix} -color_trc ${transfer}`.split(' ');

const GAMUTS = { bt2020: 'bt2020nc', smpte432: 'bt709' };
// As H.273 numbers them: primaries, transfer, matrix.
const RARE_TAGS = [
  '1 1 10',
  '1 1 11',
  '1 1 12',
  '1 1 13',
  '1 1 14',
  '1 9 1',
  '1 10 1',
  '3 3 3',
  '22 17 1',
  '10 1 1',
];

// The shares of red and of blue in luma.
const MATRICES = {
  bt709: [0.2126, 0.0722],
  smpte170m: [0.299, 0.114],
  bt2020nc: [0.2627, 0.0593],
  fcc: [0.3, 0.11],
  smpte240m: [0.212, 0.087],
};
/** One frame of YUV 4:4:4 at an odd size, in which many colours are out of range. */
const NOISE_PIXELS = 37 * 23;
const NOISE = Uint8Array.from({ length: NOISE_PIXELS * 3 }, (_, index) => noise(index) * 256);

/** By the equations of ITU-T H.273. */
function noiseAsRgba([redShare, blueShare]) {
  return Array.from({ length: NOISE_PIXELS }, (_, pixel) => {
    const luma = (NOISE[pixel] - 16) / 219;
    const blue = luma + (2 * (1 - blueShare) * (NOISE[pixel + NOISE_PIXELS] - 128)) / 224;
    const red = luma + (2 * (1 - redShare) * (NOISE[pixel + 2 * NOISE_PIXELS] - 128)) / 224;
    const green = (luma - redShare * red - blueShare * blue) / (1 - redShare - blueShare);
    return [red, green, blue, 1].map((level) => 255 * Math.min(1, Math.max(0, level)));
  }).flat();
}

beforeAll(() => {
  writeFileSync(at('noise.yuv'), NOISE);
  for (const matrix of Object.keys(MATRICES)) {
    const input = ['-s', '37x23', '-pix_fmt', 'yuv444p', '-i', at('noise.yuv')];
    ffmpeg(...input, ...tagged('bt709', matrix), at(`noise-${matrix}.mkv`));
  }
  for (const [primaries, matrix] of Object.entries(GAMUTS)) {
    makeVideo(at(`${primaries}.mkv`), converted(primaries, matrix), ...tagged(primaries, matrix));
  }
  for (const primaries of ['bt709', 'bt2020']) {
    makeVideo(
      at(`tv-${primaries}.mkv`),
      converted(primaries, 'bt709', 'bt709'),
      ...tagged(primaries, 'bt709', 'bt709'),
    );
  }
  for (const primaries of ['bt709', 'smpte170m', 'bt470bg', 'smpte431', 'smpte432']) {
    const ramp = 'color=s=256x8:r=10:d=0.1,format=yuva444p,geq=lum=X:cb=128:cr=128:a=255-X/2';
    makeVideo(at(`grey-${primaries}.mkv`), ramp, ...tagged(primaries, 'bt709'));
    makeVideo(at(`bars-${primaries}.mkv`), 'testsrc2=s=32x16:r=10:d=0.1', ...tagged(primaries, 'bt709'));
  }
  makeVideo(at('ycgco.mkv'), converted('bt709', 'ycgco'), ...tagged('bt709', 'ycgco'));
  for (const tags of RARE_TAGS) {
    const [primaries, transfer, matrix] = tags.split(' ');
    const rewrite = `h264_metadata=colour_primaries=${primaries}:transfer_characteristics=${transfer}:matrix_coefficients=${matrix}`;
    makeVideo(at(`${tags}.mp4`), 'color=gray:s=32x16:r=10:d=0.2', '-bsf:v', rewrite);
  }
});

describe.each(FFMPEG_BUILDS)('$name', ({ path }) => {
  beforeAll(() => void vi.stubEnv('FFMPEG_PATH', path));
  const colourOf = async (name, filters = {}) => (await render(at(name), {}, filters)).frames[0].pixel(4, 4);

  test.each(Object.keys(MATRICES))('gives each pixel the nearest colour by the matrix %s', async (matrix) => {
    const { frames } = await render(at(`noise-${matrix}.mkv`));
    expect(distance(frames[0].rgba, noiseAsRgba(MATRICES[matrix]))).toBeLessThan(0.6);
  });

  test.each(Object.keys(GAMUTS))('converts %s primaries to sRGB, without zscale', async (primaries) => {
    const { frames, commands } = await render(at(`${primaries}.mkv`), {}, { width: 16 });
    expect(distance(frames[0].pixel(4, 4), [...GREEN, 255])).toBeLessThanOrEqual(4);
    expect(commands.join()).not.toContain('zscale');
  });

  test('gives the same colour from BT.2020 as from BT.709, with the transfer of television', async () => {
    expect(distance(await colourOf('tv-bt2020.mkv'), await colourOf('tv-bt709.mkv'))).toBeLessThanOrEqual(4);
  });

  test.each(['smpte431', 'smpte432'])('keeps the greys and alpha of %s', async (primaries) => {
    const [wide, plain] = [await render(at(`grey-${primaries}.mkv`)), await render(at('grey-bt709.mkv'))];
    expect(distance(wide.bytes, [...plain.bytes])).toBe(0);
  });

  test.each(['smpte170m', 'bt470bg'])('leaves %s primaries alone', async (primaries) => {
    const [sd, hd] = [await render(at(`bars-${primaries}.mkv`)), await render(at('bars-bt709.mkv'))];
    expect(sd.bytes.equals(hd.bytes)).toBe(true);
  });

  test('converts a still in the same way', async () => {
    writeFileSync(at('still.png'), (await sourceStill(at('bt2020.mkv'), 0)).png);
    expect(await colourOf('still.png')).toEqual(await colourOf('bt2020.mkv'));
  });

  test('reads YCgCo', async () => {
    expect(distance(await colourOf('ycgco.mkv'), GREEN)).toBeLessThanOrEqual(3);
  });

  test.each(RARE_TAGS)('reads video with the colour tags %s', async (tags) => {
    expect(distance(await colourOf(`${tags}.mp4`, { width: 16 }), [128, 128, 128])).toBeLessThanOrEqual(2);
  });
});
