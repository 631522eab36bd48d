// Writes coded images as a GIF file, and says how many bytes each takes there.
import { MAX_DELAY_CS } from '../gif/timing.ts';
import {
  colourTableBits,
  writeComment,
  writeCompressedImage,
  writeHeader,
  writeLoop,
  writeTrailer,
} from '../gif/write.ts';
import { sum } from '../system/numbers.ts';
import type { PassResult } from './pass.ts';
import type { CodedImage } from './tasks/encode-frame.ts';
import type { EncodeOptions, FrameReader } from './types.ts';

/** The size and timing of the frames that were coded. */
export type Outline = Omit<FrameReader, 'read' | 'focusAt'>;

/** A graphic control extension, an image descriptor, the code size and the terminator. */
const IMAGE_OVERHEAD_BYTES = 20;

/** One transparent pixel, for when time must pass though nothing is painted. */
const BLANK: CodedImage = {
  codes: Uint8Array.of(0x44, 0x01),
  minCodeSize: 2,
  edges: [0, 0, 1, 1],
  localPalette: undefined,
  isDisposed: false,
};

/** What an image adds to the file besides its codes. */
export function overheadBytes({ codes, localPalette }: CodedImage): number {
  if (codes.length === 0) return 0;
  return IMAGE_OVERHEAD_BYTES + (localPalette ? 3 << colourTableBits(localPalette.length + 1) : 0);
}

/** The codes, and a length byte for each sub-block of them. */
export function codeBytes({ codes }: CodedImage): number {
  return codes.length + Math.ceil(codes.length / 255);
}

export function imageBytes(image: CodedImage): number {
  return overheadBytes(image) + codeBytes(image);
}

/** Everything before the first image. */
function preamble(outline: Outline, palette: Uint32Array, options: EncodeOptions): Uint8Array[] {
  const { plays = 'forever', comment } = options;
  const { width, height, hasAlpha } = outline;
  return [
    writeHeader({
      width,
      height,
      palette: colourTable(palette),
      backgroundIndex: hasAlpha ? palette.length : 0,
    }),
    ...(plays === 1 ? [] : [writeLoop(plays === 'forever' ? 0 : plays - 1)]),
    ...(comment ? [writeComment(comment)] : []),
  ];
}

export function fileLength(
  outline: Outline,
  { images, palette }: PassResult,
  options: EncodeOptions,
): number {
  const ends = sum([...preamble(outline, palette, options), writeTrailer()].map((part) => part.length));
  return mergeEmptyImages(images, outline.delaysCs).reduce(
    (total, { image }) => total + imageBytes(image),
    ends,
  );
}

export function assemble(
  outline: Outline,
  coded: PassResult,
  options: EncodeOptions,
): { bytes: Uint8Array<ArrayBuffer>; frames: number } {
  const { images, palette } = coded;
  const timed = mergeEmptyImages(images, outline.delaysCs);
  const bytes = new Uint8Array(fileLength(outline, coded, options));
  let written = 0;
  const append = (part: Uint8Array): void => {
    bytes.set(part, written);
    written += part.length;
  };
  for (const part of preamble(outline, palette, options)) append(part);
  for (const [index, { image, delayCs }] of timed.entries()) {
    const [left, top, right, bottom] = image.edges;
    const keepIndex = image === BLANK ? 0 : (image.localPalette ?? palette).length;
    // Some readers take any transparent index in the first image to mean that the GIF has transparency.
    const keeps = keepIndex < 256 && (index > 0 || outline.hasAlpha);
    append(
      writeCompressedImage({
        left,
        top,
        width: right - left,
        height: bottom - top,
        palette: image.localPalette && colourTable(image.localPalette),
        delayCs,
        disposal: image.isDisposed ? 'background' : 'keep',
        transparentIndex: keeps ? keepIndex : undefined,
        minCodeSize: image.minCodeSize,
        data: image.codes,
      }),
    );
  }
  append(writeTrailer());
  return { bytes, frames: timed.length };
}

/** A frame that paints nothing lengthens the one before it. */
function mergeEmptyImages(
  images: readonly CodedImage[],
  delaysCs: readonly number[],
): { image: CodedImage; delayCs: number }[] {
  const timed: { image: CodedImage; delayCs: number }[] = [];
  for (const [index, image] of images.entries()) {
    const last = timed.at(-1);
    const delayCs = delaysCs[index];
    if (image.codes.length > 0) timed.push({ image, delayCs });
    else if (last && !last.image.isDisposed && last.delayCs + delayCs <= MAX_DELAY_CS)
      last.delayCs += delayCs;
    else timed.push({ image: BLANK, delayCs });
  }
  return timed;
}

/** With room for the transparent index, after the colours. */
function colourTable(palette: Uint32Array): Uint8Array {
  const table = new Uint8Array(Math.min(256, palette.length + 1) * 3);
  // `unpackColour` would make an array for each colour of each frame's palette.
  for (let index = 0, at = 0; index < palette.length; index++, at += 3) {
    table[at] = palette[index];
    table[at + 1] = palette[index] >> 8;
    table[at + 2] = palette[index] >> 16;
  }
  return table;
}
