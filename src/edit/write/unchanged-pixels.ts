// A pixel that is already on the screen can be stored as its colour or as transparent, and looks the same.
// These functions choose between the two, pixel by pixel, so that LZW compresses the result well.
import { MAX_CODES } from '../../gif/format.ts';
import { borrowCodeTable, minCodeSizeFor } from '../../gif/lzw/encode.ts';

/**
 * Simulates the LZW encoder. At each step it chooses the pixels that give the longest string already in the table.
 * Each pixel may come from `preferred` or from `other`; ties go to `preferred`.
 */
export function chooseLongestMatches(preferred: Uint8Array, other: Uint8Array): Uint8Array {
  const minCodeSize = Math.max(minCodeSizeFor(preferred), minCodeSizeFor(other));
  const table = borrowCodeTable(minCodeSize);
  const { children } = table;
  const pixels = new Uint8Array(preferred.length);
  const parents = new Uint16Array(MAX_CODES);
  const lastPixels = new Uint8Array(MAX_CODES);
  // A depth-first search of the trie; each entry is `length << 12 | code`.
  const stack = new Uint32Array(MAX_CODES + 2);
  let previousCode = -1;

  for (let start = 0; start < pixels.length; ) {
    let depth = 0;
    if (other[start] !== preferred[start]) stack[depth++] = (1 << 12) | other[start];
    stack[depth++] = (1 << 12) | preferred[start];
    let bestCode = 0;
    let bestLength = 0;
    while (depth > 0) {
      const code = stack[--depth] & 0xfff;
      const length = stack[depth] >> 12;
      if (length > bestLength) {
        bestLength = length;
        bestCode = code;
      }
      const at = start + length;
      if (at === pixels.length) break;
      const second = other[at] === preferred[at] ? 0 : children[(code << 8) | other[at]];
      if (second !== 0) stack[depth++] = ((length + 1) << 12) | second;
      const first = children[(code << 8) | preferred[at]];
      if (first !== 0) stack[depth++] = ((length + 1) << 12) | first;
    }

    let code = bestCode;
    for (let at = start + bestLength - 1; at > start; at--, code = parents[code])
      pixels[at] = lastPixels[code];
    pixels[start] = code;

    // The real encoder adds an entry (the previous string plus this first pixel) before it matches this string.
    // It may then match that new entry, or find its table cleared. So add the entry and match again, as it
    // will, to keep this table the same as the encoder's.
    if (previousCode >= 0) {
      parents[table.nextCode] = previousCode;
      lastPixels[table.nextCode] = code;
      table.add(previousCode, code);
      if (table.nextCode === MAX_CODES) table.clear(minCodeSize);
    }
    for (start++; start < pixels.length; start++, bestLength--) {
      let pixel = bestLength > 1 ? pixels[start] : preferred[start];
      if (children[(code << 8) | pixel] === 0)
        pixel = pixel === other[start] ? preferred[start] : other[start];
      if (children[(code << 8) | pixel] === 0) break;
      pixels[start] = pixel;
      code = children[(code << 8) | pixel];
    }
    previousCode = code;
  }
  return pixels;
}

/** Repeats the previous pixel's index wherever that is allowed, so that runs are long. */
export function chooseLongestRuns(coloured: Uint8Array, sparse: Uint8Array): Uint8Array {
  const pixels = sparse.slice();
  for (let at = 1; at < pixels.length; at++) if (coloured[at] === pixels[at - 1]) pixels[at] = coloured[at];
  return pixels;
}
