// Converts the YUV frames that ffmpeg gives to RGBA. Its own accurate conversion takes several times as long.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../../system/package.ts';
import type { YuvMatrix } from '../filters/colour.ts';

interface Kernels {
  readonly memory: WebAssembly.Memory;
  setMatrix(redShare: number, blueShare: number): void;
  convert(planes: number, pixels: number, rgba: number): void;
}

/** The shares of red and of blue in luma, from ITU-T H.273. */
const LUMA_SHARES: Readonly<Record<YuvMatrix, readonly [red: number, blue: number]>> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  fcc: [0.3, 0.11],
  smpte240m: [0.212, 0.087],
};
const PAGE_BYTES = 65_536;

let compiled: WebAssembly.Module | undefined;

/** The function takes three whole planes of limited range. What it gives is valid until its next call. */
export function yuvConverter(pixels: number, matrix: YuvMatrix): (planes: Uint8Array) => Uint8Array {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist/video/kernels.wasm')));
  const { memory, setMatrix, convert } = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
  setMatrix(...LUMA_SHARES[matrix]);
  // A page after each part keeps the result aligned, and takes the pixels that the kernel goes beyond the last.
  const pagesFor = (bytes: number): number => Math.ceil(bytes / PAGE_BYTES) + 1;
  const planesAt = memory.grow(pagesFor(pixels * 3)) * PAGE_BYTES;
  const rgbaAt = memory.grow(pagesFor(pixels * 4)) * PAGE_BYTES;
  const input = new Uint8Array(memory.buffer, planesAt, pixels * 3);
  const rgba = new Uint8Array(memory.buffer, rgbaAt, pixels * 4);
  return (planes) => {
    input.set(planes);
    convert(planesAt, pixels, rgbaAt);
    return rgba;
  };
}
