// Tells an image's format and size from its first bytes, so that limits apply before anything is decoded.
import type { Size } from '../../system/geometry.ts';
import { decodeText } from '../../system/text.ts';

export interface ImageHeader extends Size {
  readonly format: 'png' | 'jpeg' | 'webp' | 'gif';
  /** False if the file is cut short. Decoders would silently draw the part that is there. */
  readonly isWhole: boolean;
  /** Only for PNG and WebP. */
  readonly isAnimated: boolean;
}

/** Gives nothing for any other format, or if the header itself is damaged. */
export function readImageHeader(bytes: Buffer): ImageHeader | undefined {
  const start = bytes.toString('latin1', 0, 12);
  try {
    if (start.startsWith('\x89PNG')) return readPng(bytes);
    if (start.startsWith('\xff\xd8')) return readJpeg(bytes);
    if (start.startsWith('RIFF') && start.endsWith('WEBP')) return readWebp(bytes);
    if (!start.startsWith('GIF8')) return undefined;
    const [width, height] = [bytes.readUInt16LE(6), bytes.readUInt16LE(8)];
    return { format: 'gif', width, height, isWhole: true, isAnimated: false };
  } catch (thrown) {
    if (thrown instanceof RangeError) return undefined;
    throw thrown;
  }
}

export function isSvg(bytes: Uint8Array): boolean {
  return /^\s*<[\s\S]*?(?<=[<:])svg[\s>]/.test(decodeText(bytes));
}

function readPng(bytes: Buffer): ImageHeader {
  const chunks = new Set<string>();
  for (let at = 8; at + 8 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    chunks.add(bytes.toString('latin1', at + 4, at + 8));
  }
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  return { format: 'png', width, height, isWhole: chunks.has('IEND'), isAnimated: chunks.has('acTL') };
}

const JPEG_END = Buffer.from([0xff, 0xd9]);
/** The markers from C0 to CF start a frame, except these three. */
const JPEG_TABLE_MARKERS = [0xc4, 0xc8, 0xcc];

function readJpeg(bytes: Buffer): ImageHeader {
  let at = 2;
  for (;;) {
    const marker = bytes.readUInt8(at + 1);
    if (marker >> 4 === 0xc && !JPEG_TABLE_MARKERS.includes(marker)) break;
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  const [height, width] = [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
  return { format: 'jpeg', width, height, isWhole: bytes.includes(JPEG_END, at), isAnimated: false };
}

function readWebp(bytes: Buffer): ImageHeader {
  const common = {
    format: 'webp',
    isWhole: bytes.readUInt32LE(4) + 8 <= bytes.length,
    isAnimated: false,
  } as const;
  const kind = bytes.toString('latin1', 12, 16);
  if (kind === 'VP8X') {
    const [width, height] = [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
    return { ...common, width, height, isAnimated: (bytes[20] & 2) !== 0 };
  }
  if (kind === 'VP8L') {
    const bits = bytes.readUInt32LE(21);
    return { ...common, width: (bits & 0x3fff) + 1, height: ((bits >> 14) & 0x3fff) + 1 };
  }
  return { ...common, width: bytes.readUInt16LE(26) & 0x3fff, height: bytes.readUInt16LE(28) & 0x3fff };
}
