// Turns the raw frames that ffmpeg writes into sRGB. YUV is converted here, since some builds of ffmpeg are slow to do that accurately.
import type { FrameShape } from '../../../media/video/media-description.ts';
import { hasSameAspect } from '../../../media/video/shape.ts';
import { wasmModule } from '../../../system/wasm.ts';
import { type YuvMatrix, yuvMatrix } from '../filters/colour.ts';
import { gamutConverter } from '../filters/gamut.ts';
import { type DecodePlan, givesYuv } from './command.ts';

export interface RawFormat {
  readonly frameBytes: number;
  /** `shape` is the frame's as it was decoded. This may work in place, and what it gives is valid until the next call. */
  toRgba(raw: Uint8Array, shape: FrameShape | undefined): Uint8Array;
}

interface Kernels {
  readonly memory: WebAssembly.Memory;
  setMatrix(redShare: number, blueShare: number): void;
  convert(planes: number, planeBytes: number, rgba: number): void;
}

/** The shares of red and of blue in luma, from ITU-T H.273. */
const LUMA_SHARES: Readonly<Record<YuvMatrix, readonly [red: number, blue: number]>> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  fcc: [0.3, 0.11],
  smpte240m: [0.212, 0.087],
};
/** For each pixel: two in each of three planes. */
const YUV_BYTES = 6;
const BLACK = { luma: 64, chroma: 512 };
const PAGE_BYTES = 65_536;

export function rawFormatOf(plan: DecodePlan): RawFormat {
  const { picture } = plan.video;
  const pixels = plan.geometry.finished.width * plan.geometry.finished.height;
  if (!givesYuv(plan)) {
    const convertGamut = gamutConverter(picture);
    return {
      frameBytes: pixels * 4,
      toRgba(raw) {
        convertGamut?.(raw);
        return raw;
      },
    };
  }
  const convert = yuvConverter(pixels, yuvMatrix(picture));
  return {
    frameBytes: pixels * YUV_BYTES,
    toRgba(raw, shape) {
      if (shape && !hasSameAspect(shape, picture.decoded)) blackenBars(new Uint16Array(raw.buffer), pixels);
      return convert(raw);
    },
  };
}

/** A frame of an unexpected shape is given bars, and at ten bits ffmpeg makes their chroma up to 2 too high. */
function blackenBars(samples: Uint16Array, pixels: number): void {
  for (let at = pixels; at < samples.length; at++) {
    const tint = samples[at] - BLACK.chroma;
    if (samples[at % pixels] === BLACK.luma && tint > 0 && tint <= 2) samples[at] = BLACK.chroma;
  }
}

function yuvConverter(pixels: number, matrix: YuvMatrix): (planes: Uint8Array) => Uint8Array {
  const compiled = wasmModule('dist/video/kernels.wasm');
  const { memory, setMatrix, convert } = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
  setMatrix(...LUMA_SHARES[matrix]);
  // A page after each part keeps the result aligned, and takes the pixels that the kernel goes beyond the last.
  const pagesFor = (bytes: number): number => Math.ceil(bytes / PAGE_BYTES) + 1;
  const planesAt = memory.grow(pagesFor(pixels * YUV_BYTES)) * PAGE_BYTES;
  const rgbaAt = memory.grow(pagesFor(pixels * 4)) * PAGE_BYTES;
  const input = new Uint8Array(memory.buffer, planesAt, pixels * YUV_BYTES);
  const rgba = new Uint8Array(memory.buffer, rgbaAt, pixels * 4);
  return (planes) => {
    input.set(planes);
    convert(planesAt, pixels * 2, rgbaAt);
    return rgba;
  };
}
