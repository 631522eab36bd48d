// The constants of the file format. Section numbers are those of the GIF89a specification.
import type { Disposal } from './types.ts';

// The byte that starts each kind of block.
export const IMAGE_SEPARATOR = 0x2c; // Section 20
export const EXTENSION_INTRODUCER = 0x21; // Sections 23 to 26
export const TRAILER = 0x3b; // Section 27

// The byte after an Extension Introducer.
export const GRAPHIC_CONTROL_LABEL = 0xf9; // Section 23
export const COMMENT_LABEL = 0xfe; // Section 24
export const PLAIN_TEXT_LABEL = 0x01; // Section 25
export const APPLICATION_LABEL = 0xff; // Section 26

// Data sub-blocks (sections 15 and 16).
export const MAX_SUB_BLOCK_BYTES = 255;
export const BLOCK_TERMINATOR = 0;

// The packed fields of the Logical Screen Descriptor (section 18) and the Image Descriptor (section 20).
export const COLOUR_TABLE_FLAG = 0x80;
/** The bits that hold N, for a colour table of 2 ** (N + 1) entries. */
export const COLOUR_TABLE_SIZE_MASK = 0x07;
/** Only in the Image Descriptor. */
export const INTERLACE_FLAG = 0x40;

// The packed fields of the Graphic Control Extension (section 23).
export const TRANSPARENT_COLOUR_FLAG = 0x01;
export const USER_INPUT_FLAG = 0x02;
export const DISPOSAL_SHIFT = 2;
/** Indexed by the Disposal Method's number. */
export const DISPOSALS: readonly Disposal[] = ['unspecified', 'keep', 'background', 'previous'];

// LZW (appendix F).
export const MAX_CODE_BITS = 12;
export const MAX_CODES = 1 << MAX_CODE_BITS;

// Looping is not in the specification. Netscape added it, as an Application Extension.
export const LOOP_IDENTIFIER = 'NETSCAPE2.0';
/** The first byte of the sub-block that holds the loop count. */
export const LOOP_SUB_BLOCK_ID = 1;
