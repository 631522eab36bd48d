// Each part of a GIF as bytes. Section numbers are those of the GIF89a specification.
import { concatBytes, toLatin1 } from './bytes.ts';
import {
  APPLICATION_LABEL,
  BLOCK_TERMINATOR,
  COLOUR_TABLE_FLAG,
  COMMENT_LABEL,
  DISPOSAL_SHIFT,
  DISPOSALS,
  EXTENSION_INTRODUCER,
  GRAPHIC_CONTROL_LABEL,
  IMAGE_SEPARATOR,
  INTERLACE_FLAG,
  LOOP_IDENTIFIER,
  LOOP_SUB_BLOCK_ID,
  MAX_SUB_BLOCK_BYTES,
  PLAIN_TEXT_LABEL,
  TRAILER,
  TRANSPARENT_COLOUR_FLAG,
  USER_INPUT_FLAG,
} from './format.ts';
import type {
  ExtensionBlock,
  GifHeader,
  GraphicControl,
  ImageDescription,
  PlainTextBlock,
  Rectangle,
} from './types.ts';

export interface CompressedImage extends ImageDescription {
  readonly minCodeSize: number;
  /** Packed LZW codes, not yet cut into sub-blocks. */
  readonly data: Uint8Array;
  /**
   * Writes a Graphic Control Extension even if it holds only defaults. Without one, some decoders, such as omggif,
   * wrongly apply the previous image's.
   */
  readonly repeatsControl?: boolean;
}

/** The Color Resolution field of the Logical Screen Descriptor, set to 8 bits for each primary. */
const COLOUR_RESOLUTION_8_BITS = 0x70;

/** The bits, from 1 to 8, that index a colour table of this many entries. */
export function colourTableBits(entries: number): number {
  return entries <= 2 ? 1 : 32 - Math.clz32(entries - 1);
}

/** The signature, logical screen descriptor and global colour table (sections 17 to 19). */
export function writeHeader(header: GifHeader): Uint8Array {
  const { version = '89a', backgroundIndex = 0, aspectRatio } = header;
  if (version !== '87a' && version !== '89a') throw new RangeError("version must be '87a' or '89a'");
  if (aspectRatio !== undefined && !(aspectRatio >= 16 / 64 && aspectRatio <= 270 / 64)) {
    throw new RangeError(`aspectRatio must be from 0.25 to 4.21, not ${aspectRatio}`);
  }
  const { flags, table } = colourTable(header.palette);
  return concatBytes([
    toLatin1(`GIF${version}`),
    uint16('width', header.width),
    uint16('height', header.height),
    [flags | COLOUR_RESOLUTION_8_BITS, byte('backgroundIndex', backgroundIndex)],
    [aspectRatio === undefined ? 0 : Math.round(aspectRatio * 64 - 15)],
    table,
  ]);
}

/** `loopCount` is the repeats after the first play; 0 means for ever. */
export function writeLoop(loopCount: number): Uint8Array {
  return extension(APPLICATION_LABEL, [
    toLatin1(LOOP_IDENTIFIER),
    Uint8Array.of(LOOP_SUB_BLOCK_ID, ...uint16('loopCount', loopCount)),
  ]);
}

export function writeComment(text: string): Uint8Array {
  return extension(COMMENT_LABEL, [new TextEncoder().encode(text)]);
}

export function writeExtension(block: ExtensionBlock): Uint8Array {
  switch (block.type) {
    case 'loop':
      return writeLoop(block.loopCount);
    case 'comment':
      return writeComment(block.text);
    case 'plainText':
      return writePlainText(block);
    case 'application':
      if (block.identifier.length < 1 || block.identifier.length > MAX_SUB_BLOCK_BYTES) {
        throw new RangeError('identifier must have from 1 to 255 characters, and should have 11');
      }
      return extension(APPLICATION_LABEL, [toLatin1(block.identifier), ...block.subBlocks]);
    case 'extension':
      return extension(byte('label', block.label), block.subBlocks);
    default:
      throw new TypeError(`type cannot be '${(block as { type: unknown }).type}'`);
  }
}

/** The graphic control extension, image descriptor, local colour table and image data (sections 20 to 23). */
export function writeCompressedImage(image: CompressedImage): Uint8Array {
  const { flags, table } = colourTable(image.palette);
  return concatBytes([
    image.repeatsControl || needsControl(image) ? graphicControl(image) : [],
    [IMAGE_SEPARATOR, ...rectangle(image), flags | (image.interlaced ? INTERLACE_FLAG : 0)],
    table,
    [image.minCodeSize],
    subBlocks(image.data),
    [BLOCK_TERMINATOR],
  ]);
}

export function writeTrailer(): Uint8Array {
  return Uint8Array.of(TRAILER);
}

function writePlainText(block: PlainTextBlock): Uint8Array {
  const cells = (['cellWidth', 'cellHeight', 'foregroundIndex', 'backgroundIndex'] as const).map((name) =>
    byte(name, block[name]),
  );
  const grid = Uint8Array.of(...rectangle(block), ...cells);
  return concatBytes([
    graphicControl(block),
    extension(PLAIN_TEXT_LABEL, [grid, new TextEncoder().encode(block.text)]),
  ]);
}

/** Whether any field of the Graphic Control Extension differs from its default. */
export function needsControl({ delayCs, disposal, transparentIndex, userInput }: GraphicControl): boolean {
  return delayCs !== 0 || disposal !== 'unspecified' || transparentIndex !== undefined || userInput === true;
}

function graphicControl({ delayCs, disposal, transparentIndex, userInput }: GraphicControl): Uint8Array {
  const method = DISPOSALS.indexOf(disposal);
  if (method < 0) throw new RangeError(`disposal must be one of ${DISPOSALS.join(', ')}, not ${disposal}`);
  const flags =
    (method << DISPOSAL_SHIFT) |
    (userInput ? USER_INPUT_FLAG : 0) |
    (transparentIndex === undefined ? 0 : TRANSPARENT_COLOUR_FLAG);
  return extension(GRAPHIC_CONTROL_LABEL, [
    Uint8Array.of(flags, ...uint16('delayCs', delayCs), byte('transparentIndex', transparentIndex ?? 0)),
  ]);
}

/** Pads a palette to a power of two, and gives the packed fields that announce it. */
function colourTable(palette: Uint8Array | undefined): { flags: number; table: Uint8Array } {
  if (palette === undefined) return { flags: 0, table: new Uint8Array(0) };
  if (palette.length % 3 !== 0 || palette.length > 256 * 3) {
    throw new RangeError(
      `palette must be 3 bytes for each of up to 256 colours, not ${palette.length} bytes`,
    );
  }
  const bits = colourTableBits(palette.length / 3);
  const table = new Uint8Array(3 << bits);
  table.set(palette);
  return { flags: COLOUR_TABLE_FLAG | (bits - 1), table };
}

function extension(label: number, pieces: readonly Uint8Array[]): Uint8Array {
  return concatBytes([[EXTENSION_INTRODUCER, label], ...pieces.map(subBlocks), [BLOCK_TERMINATOR]]);
}

/** Cuts data into sub-blocks, each led by its length (section 15). */
function subBlocks(data: Uint8Array): Uint8Array {
  const framed = new Uint8Array(data.length + Math.ceil(data.length / MAX_SUB_BLOCK_BYTES));
  for (let from = 0, to = 0; from < data.length; from += MAX_SUB_BLOCK_BYTES, to += MAX_SUB_BLOCK_BYTES + 1) {
    const piece = data.subarray(from, from + MAX_SUB_BLOCK_BYTES);
    framed[to] = piece.length;
    framed.set(piece, to + 1);
  }
  return framed;
}

function rectangle(area: Rectangle): number[] {
  return (['left', 'top', 'width', 'height'] as const).flatMap((name) => uint16(name, area[name]));
}

function uint16(name: string, value: number): number[] {
  return [inRange(name, value, 0xffff) & 0xff, value >> 8];
}

function byte(name: string, value: number): number {
  return inRange(name, value, 0xff);
}

function inRange(name: string, value: number, max: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new RangeError(`${name} must be a whole number from 0 to ${max}, not ${value}`);
}
