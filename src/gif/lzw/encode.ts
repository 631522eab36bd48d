// GIF's variable-length LZW (appendix F), encoded without loss.
import { MAX_CODE_BITS, MAX_CODES } from '../format.ts';

/** The LZW string table, as a trie. */
export class CodeTable {
  /** At `code << 8 | pixel`: the code of that string with that pixel added, or 0. */
  readonly children = new Uint16Array(MAX_CODES << 8);
  nextCode = 0;
  #firstCode = 0;
  readonly #slots = new Uint32Array(MAX_CODES);

  /** Forgets every string, touching only the slots that were used. */
  clear(minCodeSize: number): void {
    for (let code = this.#firstCode; code < this.nextCode; code++) this.children[this.#slots[code]] = 0;
    this.#firstCode = this.nextCode = (1 << minCodeSize) + 2;
  }

  add(code: number, pixel: number): void {
    const slot = (code << 8) | pixel;
    this.#slots[this.nextCode] = slot;
    this.children[slot] = this.nextCode++;
  }
}

let sharedTable: CodeTable | undefined;

/** Returns a cleared table, valid until the next call. One table is shared, because each takes 2 MB. */
export function borrowCodeTable(minCodeSize: number): CodeTable {
  sharedTable ??= new CodeTable();
  sharedTable.clear(minCodeSize);
  return sharedTable;
}

/** The smallest LZW Minimum Code Size (section 22) for these indexes. The format allows none below 2. */
export function minCodeSizeFor(pixels: Uint8Array): number {
  let used = 0;
  for (let at = 0; at < pixels.length; at++) used |= pixels[at];
  return Math.max(2, 32 - Math.clz32(used));
}

/**
 * Returns the packed codes, not yet cut into sub-blocks. The table is cleared on reaching `clearAtCode`. By
 * default that is as soon as it is full, because some decoders mishandle a deferred clear code. Clearing earlier
 * keeps the codes short, which suits some images.
 */
export function encodeLzw(
  pixels: Uint8Array,
  minCodeSize: number,
  clearAtCode: number = MAX_CODES,
): Uint8Array {
  const table = borrowCodeTable(minCodeSize);
  const { children } = table;
  const clearCode = 1 << minCodeSize;
  // At worst, a code for every pixel and some clear codes.
  const packed = new Uint8Array(pixels.length * 2 + 8);
  let length = 0;
  let bits = 0;
  let bitCount = 0;
  let codeBits = minCodeSize + 1;
  const put = (code: number): void => {
    bits |= code << bitCount;
    for (bitCount += codeBits; bitCount >= 8; bitCount -= 8) {
      packed[length++] = bits;
      bits >>= 8;
    }
  };

  put(clearCode);
  for (let at = 0; at < pixels.length; ) {
    let code = pixels[at++];
    for (; at < pixels.length; at++) {
      const longer = children[(code << 8) | pixels[at]];
      if (longer === 0) break;
      code = longer;
    }
    put(code);
    // The decoder widens its codes after the last string too, so the End of Information code must be as wide.
    if (table.nextCode >= 1 << codeBits && codeBits < MAX_CODE_BITS) codeBits++;
    if (at === pixels.length) break;
    table.add(code, pixels[at]);
    if (table.nextCode >= clearAtCode) {
      put(clearCode);
      table.clear(minCodeSize);
      codeBits = minCodeSize + 1;
    }
  }
  put(clearCode + 1);
  if (bitCount > 0) packed[length++] = bits;
  return packed.slice(0, length);
}
