// Decodes one bitmap as a browser shows it: upright, and in sRGB. The drawing library does that for JPEG, WebP
// and AVIF, but ignores the eXIf and cICP chunks of a PNG.

import type { Canvas, Image } from '@napi-rs/canvas';
import { type Bitmap, canvasLibrary, paint, toCanvas } from '../canvas.ts';
import { type Chunk, findChunk, readPngChunks, writePng } from './chunks.ts';
import { type ColourSpace, canConvert, convertToSrgb } from './colour.ts';

export type Drawable = Image | Canvas;

const COLOUR_CHUNKS = ['cICP', 'iCCP', 'sRGB', 'gAMA', 'cHRM'];
const SRGB_GAMMA = 45_455;
const ORIENTATION_TAG = 0x0112;
/** For EXIF orientations 2 to 8, the matrix [a, b, c, d] that turns the stored picture upright. */
const ORIENTATIONS: Readonly<Record<number, readonly number[]>> = {
  2: [-1, 0, 0, 1],
  3: [-1, 0, 0, -1],
  4: [1, 0, 0, -1],
  5: [0, 1, 1, 0],
  6: [0, 1, -1, 0],
  7: [0, -1, -1, 0],
  8: [0, -1, 1, 0],
};

/** Rejects if the image is damaged. */
export async function decodeImage(bytes: Buffer): Promise<Drawable> {
  const { loadImage } = canvasLibrary();
  if (bytes.toString('latin1', 1, 4) !== 'PNG') return loadImage(bytes);
  const chunks = readPngChunks(bytes);
  const space = readCicp(chunks);
  const ignoresTags = space !== undefined || hasOnlySrgbGamma(chunks);
  const source = ignoresTags ? writePng(chunks.filter(({ type }) => !COLOUR_CHUNKS.includes(type))) : bytes;
  let image: Drawable = await loadImage(source);
  if (space) {
    const bitmap = toBitmap(image);
    convertToSrgb(bitmap.rgba, space);
    image = toCanvas(bitmap);
  }
  return orient(image, readOrientation(findChunk(chunks, 'eXIf')));
}

export function toBitmap(image: Drawable): Bitmap {
  return paint(image, (ctx) => {
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(image, 0, 0);
  });
}

/** Whether the stored pixels may differ from those shown, because of a colour space or an orientation. */
export function mayNeedCorrection(bytes: Buffer, format: string): boolean {
  if (format === 'png') {
    const chunks = readPngChunks(bytes);
    const has = (type: string): boolean => findChunk(chunks, type) !== undefined;
    const hasOwnGamma = has('gAMA') && !has('sRGB') && !hasOnlySrgbGamma(chunks);
    return has('iCCP') || has('cICP') || hasOwnGamma || readOrientation(findChunk(chunks, 'eXIf')) !== 1;
  }
  if (format !== 'jpeg') return false;
  const exifAt = bytes.indexOf('Exif\0\0');
  const isTurned = exifAt >= 0 && readOrientation(bytes.subarray(exifAt + 6)) !== 1;
  return isTurned || (bytes.includes('ICC_PROFILE') && !bytes.includes('sRGB'));
}

/** A cICP chunk overrides the other colour chunks, if its colour space is known. */
function readCicp(chunks: readonly Chunk[]): ColourSpace | undefined {
  const data = findChunk(chunks, 'cICP');
  const space = data && { primaries: data[0], transfer: data[1], isFullRange: data[3] !== 0 };
  return space && canConvert(space) ? space : undefined;
}

/** Many programs write a gamma of 1/2.2 to mean sRGB, and browsers take it so. */
function hasOnlySrgbGamma(chunks: readonly Chunk[]): boolean {
  const gamma = findChunk(chunks, 'gAMA');
  if (gamma?.length !== 4 || ['iCCP', 'sRGB', 'cHRM'].some((type) => findChunk(chunks, type))) return false;
  return Math.abs(gamma.readUInt32BE() / SRGB_GAMMA - 1) < 0.05;
}

/** EXIF data is a TIFF file: a byte order, then a directory of 12-byte entries. Gives 1 for upright. */
function readOrientation(exif: Buffer | undefined): number {
  if (!exif) return 1;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const isLittleEndian = exif.toString('latin1', 0, 2) === 'II';
  try {
    const directory = view.getUint32(4, isLittleEndian);
    for (let index = 0; index < view.getUint16(directory, isLittleEndian); index++) {
      const at = directory + 2 + index * 12;
      if (view.getUint16(at, isLittleEndian) === ORIENTATION_TAG)
        return view.getUint16(at + 8, isLittleEndian);
    }
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
  }
  return 1;
}

function orient(image: Drawable, orientation: number): Drawable {
  if (!(orientation in ORIENTATIONS)) return image;
  const [a, b, c, d] = ORIENTATIONS[orientation];
  const size = a === 0 ? { width: image.height, height: image.width } : image;
  const upright = paint(size, (ctx) => {
    ctx.imageSmoothingEnabled = false;
    ctx.setTransform(a, b, c, d, size.width / 2, size.height / 2);
    ctx.drawImage(image, -image.width / 2, -image.height / 2);
  });
  return toCanvas(upright);
}
