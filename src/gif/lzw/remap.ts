// Changes the palette indexes within LZW data (appendix F), without compressing it again.
import { MAX_CODE_BITS, MAX_CODES } from '../format.ts';

export interface LzwData {
  readonly minCodeSize: number;
  /** Packed codes, not cut into sub-blocks. */
  readonly data: Uint8Array;
}

/**
 * Rewrites the data code by code, so the strings and Clear codes stay where the original encoder put them.
 * The data must be valid and hold `pixelCount` pixels. The new `minCodeSize` must fit the mapped indexes, and
 * must not exceed the old one, or the string table would have less room than the data needs.
 */
export function remapLzw(
  source: LzwData,
  { pixelCount, mapping, minCodeSize }: { pixelCount: number; mapping: Uint8Array; minCodeSize: number },
): Uint8Array {
  const oldClearCode = 1 << source.minCodeSize;
  const clearCode = 1 << minCodeSize;
  // How many strings a decoder has added since the last Clear code, or -1 before the first pixel.
  let added = -1;
  const codeBits = (clear: number): number => Math.min(MAX_CODE_BITS, 32 - Math.clz32(clear + 2 + added));

  let [readAt, inBits, inBitCount] = [0, 0, 0];
  const read = (): number => {
    const width = codeBits(oldClearCode);
    for (; inBitCount < width; inBitCount += 8) inBits |= source.data[readAt++] << inBitCount;
    const code = inBits & ((1 << width) - 1);
    inBits >>= width;
    inBitCount -= width;
    return code;
  };
  // No code gets wider. The room to spare is for the first Clear code and the End of Information code.
  const output = new Uint8Array(source.data.length + 4);
  let [length, outBits, outBitCount] = [0, 0, 0];
  const write = (code: number): void => {
    outBits |= code << outBitCount;
    for (outBitCount += codeBits(clearCode); outBitCount >= 8; outBitCount -= 8) {
      output[length++] = outBits;
      outBits >>= 8;
    }
  };

  // String lengths are tracked only to find the last pixel, since anything may follow it.
  const stringLengths = new Uint16Array(MAX_CODES).fill(1);
  write(clearCode);
  for (let pixels = 0; pixels < pixelCount; ) {
    const code = read();
    if (code === oldClearCode) {
      if (added >= 0) write(clearCode);
      added = -1;
      continue;
    }
    write(code < oldClearCode ? mapping[code & 0xff] : code - oldClearCode + clearCode);
    pixels += stringLengths[code];
    // The next entry will be this string plus one pixel.
    const nextCode = oldClearCode + 2 + ++added;
    if (nextCode < MAX_CODES) stringLengths[nextCode] = stringLengths[code] + 1;
  }
  write(clearCode + 1);
  if (outBitCount > 0) output[length++] = outBits;
  return output.slice(0, length);
}
