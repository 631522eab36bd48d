// Reusing compressed data. A lossy encoder chooses its pixels to suit its own LZW strings and Clear codes, so
// compressing the same pixels again can give a much larger file.
import { isDeepStrictEqual } from 'node:util';
import { concatBytes } from '../../gif/bytes.ts';
import { openGif } from '../../gif/decode.ts';
import { GifDecoder } from '../../gif/decoder.ts';
import type { ImageBlock } from '../../gif/types.ts';
import { colourTableBits } from '../../gif/write.ts';
import { playFrames, toAnimation } from '../animation.ts';
import type { OutputSettings } from '../arguments/settings.ts';
import type { Animation, Frame } from '../types.ts';

/** Reads a valid GIF, keeping the LZW data of each frame that needs no clipping or mending. */
export function readWithCompressedData(bytes: Uint8Array): Animation {
  const decoder = new GifDecoder();
  const { header, blocks } = openGif(bytes, decoder);
  const dataOfPixels = new Map<Uint8Array, Frame['compressed']>();
  const all = Array.from(blocks, (block) => {
    if (block.type === 'image') dataOfPixels.set(block.pixels, imageData(bytes, decoder.bytesRead, block));
    return block;
  });
  const animation = toAnimation({ ...header, blocks: all });
  const frames = animation.frames.map((frame) => ({ ...frame, compressed: dataOfPixels.get(frame.pixels) }));
  return { ...animation, frames };
}

/**
 * If the result shows the same pictures as the input, gives the input's own frames with the result's delays and
 * extensions. `isUnchanged` says that the input file would itself serve as the result. The outcome is compared,
 * not the options, so every option that happens to change nothing is covered.
 */
export function reuseInput(
  result: Animation,
  inputBytes: Uint8Array,
  settings: OutputSettings,
): { animation: Animation; isUnchanged: boolean } | undefined {
  const input = readWithCompressedData(inputBytes);
  if (!showsSamePictures(result, input)) return undefined;
  const frames = input.frames.map((frame, at) => ({ ...frame, ...attributesOf(result.frames[at]) }));
  const details = ({ loopCount, trailing, background, frames: each }: Animation): unknown[] => [
    loopCount,
    trailing,
    settings.background === undefined ? undefined : background,
    each.map(attributesOf),
  ];
  const isUnchanged =
    isDeepStrictEqual(details(result), details(input)) &&
    (!settings.careful || input.frames.every(isCareful));
  return { animation: { ...result, frames }, isUnchanged };
}

/** `end` is the offset just after the image. */
function imageData(bytes: Uint8Array, end: number, image: ImageBlock): Frame['compressed'] {
  const start = end - (image.dataByteLength ?? 0);
  const minCodeSize = bytes[start];
  // Our decoder tolerates a code size of 1, but others do not.
  if (start === end || minCodeSize < 2) return undefined;
  const subBlocks: Uint8Array[] = [];
  for (let at = start + 1; bytes[at] > 0; at += bytes[at] + 1) {
    subBlocks.push(bytes.subarray(at + 1, at + 1 + bytes[at]));
  }
  return { minCodeSize, data: concatBytes(subBlocks), interlaced: image.interlaced === true };
}

function showsSamePictures(a: Animation, b: Animation): boolean {
  if (a.width !== b.width || a.height !== b.height || a.frames.length !== b.frames.length) return false;
  const others = playFrames(b);
  for (const [screen] of playFrames(a))
    if (!isDeepStrictEqual(screen, others.next().value?.[0])) return false;
  return true;
}

/** What a frame has apart from its picture. */
function attributesOf({ delayCs, extensions, interlaced, userInput }: Frame): Partial<Frame> {
  return { delayCs, extensions, interlaced, userInput };
}

/** Whether its codes are already sized as `--careful` would size them. */
function isCareful({ compressed, palette }: Frame): boolean {
  return compressed?.minCodeSize === Math.max(2, colourTableBits(palette.length / 3));
}
