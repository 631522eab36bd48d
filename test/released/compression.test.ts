// Compression must not get worse. The figures belong to no ENCODER_VERSION, and recording never replaces one.
import { encodeGif } from 'gifbuild';
import { describe, expect, test } from 'vitest';
import { view } from '../support/viewer.ts';
import { camera, drawClip, screen } from './clips.ts';
import { IS_RECORDING, readRecorded, writeRecorded } from './recorded.ts';

const MAX_BYTES_RATIO = 1.02;
const MAX_PSNR_DROP_DB = 0.2;
const LOSSES = [0, 15, 30, 60, 120, 240];
const AUTO = { colours: 'auto', dither: 'auto' };

async function measure(clip, options) {
  const { bytes } = await encodeGif(clip, { ...options, threads: 1 });
  const gif = view(bytes);
  let squares = 0;
  for (const [index, { rgba, delayCs }] of clip.frames.entries()) {
    const shown = gif.frameAt(((index + 0.5) * delayCs) / 100).rgba;
    for (let at = 0; at < rgba.length; at++) if (at % 4 < 3) squares += (rgba[at] - shown[at]) ** 2;
  }
  const meanSquare = squares / (clip.frames.length * clip.width * clip.height * 3);
  return { bytes: bytes.length, psnrDb: Number((10 * Math.log10(255 ** 2 / meanSquare)).toFixed(3)) };
}

function released(name, current) {
  const figures = readRecorded('compression');
  if (!IS_RECORDING || figures[name]) return figures[name];
  writeRecorded('compression', { ...figures, [name]: current });
  return current;
}

/** The fewest bytes with which a rate-distortion curve reaches a PSNR, interpolated on a log scale. */
function bytesAt(curve, psnrDb) {
  const candidates = curve
    .filter((above) => above.psnrDb >= psnrDb)
    .flatMap((above) => [
      above.bytes,
      ...curve
        .filter((below) => below.psnrDb < psnrDb)
        .map((below) => {
          const share = (psnrDb - below.psnrDb) / (above.psnrDb - below.psnrDb);
          return below.bytes * (above.bytes / below.bytes) ** share;
        }),
    ]);
  return Math.min(...candidates);
}

/** The geometric mean of the ratio of bytes at equal PSNR, over the released curve's range, as in BD-rate. */
function bytesRatio(curve, releasedCurve) {
  const levels = releasedCurve.map(({ psnrDb }) => psnrDb);
  const [lowest, highest] = [Math.min(...levels), Math.max(...levels) - MAX_PSNR_DROP_DB];
  const steps = 20;
  let sum = 0;
  for (let step = 0; step <= steps; step++) {
    const psnrDb = lowest + ((highest - lowest) * step) / steps;
    sum += Math.log(bytesAt(curve, psnrDb) / bytesAt(releasedCurve, psnrDb));
  }
  return Math.exp(sum / (steps + 1));
}

describe.each([
  { name: 'camera', clip: drawClip(camera, 128, 80, 12), maxBytes: 20_000 },
  { name: 'screen', clip: drawClip(screen, 160, 96, 12), maxBytes: 27_000 },
])('a $name clip', ({ name, clip, maxBytes }) => {
  test.each([
    ['automatic', AUTO],
    ['fixed', { colours: 64, dither: 'bayer:bayer_scale=4' }],
  ])('takes no more bytes for the same PSNR, with %s colours and dither', async (settings, options) => {
    const curve = [];
    for (const loss of LOSSES) curve.push(await measure(clip, { ...options, loss }));
    const ratio = bytesRatio(curve, released(`${name}, ${settings}`, curve));
    const advice = `Bytes against recorded/compression.json; Infinity means that its best PSNR is out of reach. The curve is now ${JSON.stringify(curve)}`;
    expect(ratio, advice).toBeLessThanOrEqual(MAX_BYTES_RATIO);
  });

  test('has no lower PSNR within a size limit', async () => {
    const point = await measure(clip, { ...AUTO, maxBytes });
    expect(point.bytes).toBeLessThanOrEqual(maxBytes);
    const { psnrDb } = released(`${name}, within ${maxBytes} bytes`, point);
    expect(point.psnrDb).toBeGreaterThanOrEqual(psnrDb - MAX_PSNR_DROP_DB);
  });
});
