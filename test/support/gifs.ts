// Small GIFs for the codec's and the editor's tests.
import fc from 'fast-check';
import { GifWriter } from 'omggif';

const COLOURS = [0x000000, 0xffffff, 0xff0000, 0x00ff00, 0x0000ff, 0xffff00, 0x00ffff, 0xff00ff];

/** Written by omggif. A frame has `pixel(x, y)`, and may have `x`, `y`, `width`, `height` and omggif's options. */
export function makeGif({ width, height, frames, palette = COLOURS, loop = 0 }) {
  const bytes = Buffer.alloc(width * height * frames.length * 2 + 1024 * (frames.length + 1));
  const writer = new GifWriter(bytes, width, height, { palette, loop });
  for (const { x = 0, y = 0, width: across = width, height: down = height, pixel, ...options } of frames) {
    const pixels = Array.from({ length: across * down }, (_, at) =>
      pixel(at % across, Math.floor(at / across)),
    );
    writer.addFrame(x, y, across, down, pixels, { delay: 10, disposal: 1, ...options });
  }
  return bytes.subarray(0, writer.end());
}

/** Each frame is all one colour, given as 0xRRGGBB. It plays once. */
export function flatGif(frames, size = { width: 8, height: 8 }) {
  const flat = frames.map(({ colour, delayCs }) => ({
    palette: [colour, 0],
    delay: delayCs,
    disposal: 0,
    pixel: () => 0,
  }));
  return makeGif({ ...size, palette: null, loop: null, frames: flat });
}

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const noise = (x, y, seed) =>
  (Math.imul(x * 7919 + y * 104729 + seed * 31, x * 31 + y * 17 + 0x9e3779b1) >>> 13) & 255;
const ramp = (seed) =>
  times(256, (index) => (index << 16) | (((index * 3 + seed * 40) & 255) << 8) | (255 - index));

export const GIFS = {
  'still.gif': makeGif({
    width: 24,
    height: 16,
    loop: null,
    frames: [{ delay: 0, disposal: 0, pixel: (x, y) => ((x >> 2) + (y >> 2) * 2) % 8 }],
  }),
  'small.gif': makeGif({
    width: 8,
    height: 6,
    loop: null,
    palette: [0x102030, 0xf08000],
    frames: [{ delay: 0, disposal: 0, pixel: (x, y) => (x > y ? 1 : 0) }],
  }),
  /** Every frame is whole and opaque. */
  'whole.gif': makeGif({
    width: 24,
    height: 16,
    frames: times(4, (index) => ({
      delay: 10 + index,
      pixel: (x, y) => (x >> 2 === index && y < 6 ? 2 + index : (x + y * 2) % 3 === 0 ? 1 : 0),
    })),
  }),
  /** A backdrop, then patches with transparent gaps. */
  'patches.gif': makeGif({
    width: 24,
    height: 16,
    loop: 2,
    frames: [
      { pixel: (x, y) => 1 + ((x + y) % 2) * 3 },
      ...times(4, (index) => ({
        x: index * 4,
        y: index * 2,
        width: 9,
        height: 7,
        transparent: 7,
        disposal: index === 1 ? 3 : 1,
        pixel: (x, y) => ((x + y) % 3 === 0 ? 7 : 2 + index),
      })),
    ],
  }),
  /** A shape that moves over nothing. */
  'sprite.gif': makeGif({
    width: 24,
    height: 16,
    frames: times(4, (index) => ({
      transparent: 0,
      disposal: 2,
      pixel: (x, y) => (Math.hypot(x - 7 - index * 3, y - 8) < 5 ? 2 + (y % 3) : 0),
    })),
  }),
  /** Noisy gradients in 256 colours. */
  'photo.gif': makeGif({
    width: 64,
    height: 48,
    palette: ramp(0),
    frames: times(4, (index) => ({
      pixel: (x, y) => (x * 2 + y * 2 + (noise(x, y, x > 40 ? index : 0) >> 5)) & 255,
    })),
  }),
  /** Patches with palettes of their own, which together show over 256 colours. */
  'local.gif': makeGif({
    width: 32,
    height: 32,
    frames: times(3, (index) => ({
      width: 32 - index * 8,
      palette: ramp(index),
      pixel: (x, y) => (x + y * 16) & 255,
    })),
  }),
};

const palettes = fc
  .integer({ min: 1, max: 8 })
  .chain((bits) => fc.uint8Array({ minLength: 3 << bits, maxLength: 3 << bits }));

/** Any raw GIF whose images lie on its screen. */
export const rawGifs = fc
  .record({
    width: fc.integer({ min: 1, max: 12 }),
    height: fc.integer({ min: 1, max: 12 }),
    palette: palettes,
  })
  .chain((header) => {
    const image = fc
      .record({
        corners: fc.tuple(
          fc.nat(header.width - 1),
          fc.nat(header.width - 1),
          fc.nat(header.height - 1),
          fc.nat(header.height - 1),
        ),
        isWhole: fc.boolean(),
        palette: fc.option(palettes, { nil: undefined, freq: 2 }),
        motif: fc.uint8Array({ minLength: 1, maxLength: 40 }),
        delayCs: fc.constantFrom(0, 2, 7, 65535),
        disposal: fc.constantFrom('unspecified', 'keep', 'background', 'previous'),
        transparentIndex: fc.option(fc.nat(1), { nil: undefined, freq: 2 }),
        interlaced: fc.boolean(),
      })
      .map(({ corners, isWhole, motif, ...rest }) => {
        const [x1, x2, y1, y2] = isWhole ? [0, header.width - 1, 0, header.height - 1] : corners;
        const area = {
          left: Math.min(x1, x2),
          top: Math.min(y1, y2),
          width: Math.abs(x1 - x2) + 1,
          height: Math.abs(y1 - y2) + 1,
        };
        const entries = (rest.palette ?? header.palette).length / 3;
        const pixels = Uint8Array.from(
          { length: area.width * area.height },
          (_, at) => motif[at % motif.length] % entries,
        );
        return { type: 'image', ...area, ...rest, pixels };
      });
    return fc.array(image, { minLength: 1, maxLength: 6 }).map((blocks) => ({ ...header, blocks }));
  });

/** The mean difference of a channel between two `view`s of one size, over the frames of the first. */
export function meanError(a, b) {
  let startCs = 0;
  let sum = 0;
  for (const { rgba, delayCs } of a.frames) {
    const other = b.frameAt((startCs + 0.5) / 100).rgba;
    for (let at = 0; at < rgba.length; at++) sum += Math.abs(rgba[at] - other[at]);
    startCs += delayCs;
  }
  return sum / (a.frames.length * a.width * a.height * 3);
}
