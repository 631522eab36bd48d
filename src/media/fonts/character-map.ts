// A font's `cmap` table, which gives the glyph for each Unicode code point.

/** Glyph 0 means that the font lacks the character. */
export type GlyphLookup = (code: number) => number;

const MACINTOSH_PLATFORM = 1;
/** Planes 0 and 1 hold every alphabet and emoji, and planes 2 and 3 the rare Chinese characters. */
const MAX_COPIED_CODE = 0x3ffff;

export function readCharacterMap(cmap: Buffer): GlyphLookup {
  const lookups: GlyphLookup[] = [];
  for (let index = 0; index < cmap.readUInt16BE(2); index++) {
    const isUnicode = cmap.readUInt16BE(4 + index * 8) !== MACINTOSH_PLATFORM;
    const subtable = cmap.subarray(cmap.readUInt32BE(8 + index * 8));
    const format = subtable.readUInt16BE(0);
    if (format === 4 && isUnicode) lookups.push(segmentLookup(subtable));
    if (format === 12) lookups.push(groupLookup(subtable));
  }
  return (code) => lookups.reduce((glyph, lookup) => glyph || lookup(code), 0);
}

/** A table with one subtable, of format 12. */
export function writeCharacterMap(glyphOf: GlyphLookup): Buffer {
  const groups: [firstCode: number, lastCode: number, firstGlyph: number][] = [];
  for (let code = 0; code <= MAX_COPIED_CODE; code++) {
    const glyph = glyphOf(code);
    if (glyph === 0) continue;
    const last = groups.at(-1);
    if (last && last[1] === code - 1 && last[2] + code - last[0] === glyph) last[1] = code;
    else groups.push([code, code, glyph]);
  }
  const header = { subtables: 1, windowsFullUnicode: 0x0003_000a, subtableOffset: 12 };
  const subheader = { format: 12 << 16, length: 16 + groups.length * 12, language: 0, groups: groups.length };
  const words = [...Object.values(header), ...Object.values(subheader), ...groups.flat()];
  const cmap = Buffer.alloc(words.length * 4);
  for (const [index, word] of words.entries()) cmap.writeUInt32BE(word, index * 4);
  return cmap;
}

/** Format 4: parallel lists of the ends, starts, deltas and glyph offsets of ranges of 16-bit codes. */
function segmentLookup(table: Buffer): GlyphLookup {
  const listBytes = table.readUInt16BE(6);
  const word = (at: number): number => (at + 2 <= table.length ? table.readUInt16BE(at) : 0);
  return (code) => {
    if (code > 0xffff) return 0;
    const at = 2 * firstRangeReaching(code, listBytes >> 1, (index) => word(14 + 2 * index));
    const start = word(16 + listBytes + at);
    if (at >= listBytes || start > code) return 0;
    const delta = word(16 + 2 * listBytes + at);
    const offsetAt = 16 + 3 * listBytes + at;
    if (word(offsetAt) === 0) return (code + delta) & 0xffff;
    const glyph = word(offsetAt + word(offsetAt) + 2 * (code - start));
    return glyph && (glyph + delta) & 0xffff;
  };
}

/** Format 12: the first code, last code and first glyph of each range of 32-bit codes. */
function groupLookup(table: Buffer): GlyphLookup {
  const groups = Math.min(table.readUInt32BE(12), Math.floor((table.length - 16) / 12));
  const field = (index: number, offset: number): number => table.readUInt32BE(16 + index * 12 + offset);
  return (code) => {
    const index = firstRangeReaching(code, groups, (at) => field(at, 4));
    return index < groups && code >= field(index, 0) ? field(index, 8) + code - field(index, 0) : 0;
  };
}

/** A binary search. Gives `count` if every range ends before the code. */
function firstRangeReaching(code: number, count: number, lastCodeOf: (index: number) => number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lastCodeOf(middle) < code) low = middle + 1;
    else high = middle;
  }
  return low;
}
