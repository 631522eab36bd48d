// Reads the fields of blocks whose bytes have all arrived; the inverse of write.ts.
// Section numbers are those of the GIF89a specification.
import { concatBytes, decodeText, fromLatin1, readUint16 } from './bytes.ts';
import {
  APPLICATION_LABEL,
  COMMENT_LABEL,
  DISPOSAL_SHIFT,
  DISPOSALS,
  LOOP_IDENTIFIER,
  LOOP_SUB_BLOCK_ID,
  PLAIN_TEXT_LABEL,
  TRANSPARENT_COLOUR_FLAG,
  USER_INPUT_FLAG,
} from './format.ts';
import type { ExtensionBlock, GraphicControl, Rectangle } from './types.ts';

/** For an image with no Graphic Control Extension before it. */
export const DEFAULT_CONTROL: GraphicControl = { delayCs: 0, disposal: 'unspecified' };

/** The second is another name for the same extension. */
const LOOP_IDENTIFIERS = [LOOP_IDENTIFIER, 'ANIMEXTS1.0'];

/** Section 23. Tolerated: a block that is too short, which is ignored. */
export function readGraphicControl(fields: Uint8Array | undefined): GraphicControl {
  if (fields === undefined || fields.length < 4) return DEFAULT_CONTROL;
  return {
    delayCs: readUint16(fields, 1),
    disposal: disposalOf((fields[0] >> DISPOSAL_SHIFT) & 7),
    ...(fields[0] & TRANSPARENT_COLOUR_FLAG ? { transparentIndex: fields[3] } : {}),
    ...(fields[0] & USER_INPUT_FLAG ? { userInput: true } : {}),
  };
}

/**
 * Tolerated: the undefined methods 4 to 7. Some early encoders wrote 4 for "restore to previous", and browsers
 * honour it. The others are read as unspecified.
 */
function disposalOf(method: number): GraphicControl['disposal'] {
  return method === 4 ? 'previous' : (DISPOSALS[method] ?? 'unspecified');
}

/** The left, top, width and height that start an Image Descriptor or a Plain Text Extension. */
export function readRectangle(fields: Uint8Array): Rectangle {
  return {
    left: readUint16(fields, 0),
    top: readUint16(fields, 2),
    width: readUint16(fields, 4),
    height: readUint16(fields, 6),
  };
}

/**
 * Sections 24 to 26. Tolerated: an unknown label or a malformed first sub-block; these give an `extension` block.
 */
export function readExtension(
  label: number,
  subBlocks: Uint8Array[],
  control: GraphicControl,
): ExtensionBlock {
  const [first, ...rest] = subBlocks;
  if (label === COMMENT_LABEL) return { type: 'comment', text: decodeText(concatBytes(subBlocks)) };
  if (label === PLAIN_TEXT_LABEL && first?.length === 12) {
    const [cellWidth, cellHeight, foregroundIndex, backgroundIndex] = first.subarray(8);
    const cells = { cellWidth, cellHeight, foregroundIndex, backgroundIndex };
    return {
      type: 'plainText',
      ...readRectangle(first),
      ...control,
      ...cells,
      text: decodeText(concatBytes(rest)),
    };
  }
  if (label === APPLICATION_LABEL && first) {
    const identifier = fromLatin1(first);
    const loop = rest.find((data) => data.length >= 3 && (data[0] & 7) === LOOP_SUB_BLOCK_ID);
    if (loop && LOOP_IDENTIFIERS.includes(identifier))
      return { type: 'loop', loopCount: readUint16(loop, 1) };
    return { type: 'application', identifier, subBlocks: rest };
  }
  return { type: 'extension', label, subBlocks };
}
