// Reads the little that layout needs from a TrueType or OpenType file: its heights, and which characters it has.
// The drawing library tells neither reliably: it fills in missing glyphs without a word.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

export interface FontFile {
  readonly path: string;
  /** In ems above the baseline. */
  readonly ascender: number;
  /** In ems below the baseline. */
  readonly descender: number;
  has(character: string): boolean;
}

const SIGNATURES = ['\0\x01\0\0', 'OTTO', 'true'];
const USE_TYPO_METRICS = 1 << 7;

/** Reads the first face of a collection. Gives nothing if the file is damaged or is no font. */
export function readFontFile(path: string): FontFile | undefined {
  const descriptor = openSync(path, 'r');
  try {
    return { path, ...parse(openTables(descriptor)) };
  } catch (thrown) {
    if (thrown instanceof RangeError) return undefined;
    throw thrown;
  } finally {
    closeSync(descriptor);
  }
}

type TableReader = (tag: string) => Buffer;

/** Tables are read one by one, since system fonts can run to hundreds of megabytes. An absent one is empty. */
function openTables(descriptor: number): TableReader {
  const fileBytes = fstatSync(descriptor).size;
  const read = (offset: number, length: number): Buffer => {
    const bytes = Buffer.alloc(length);
    if (readSync(descriptor, bytes, 0, length, offset) < length) throw new RangeError('cut short');
    return bytes;
  };
  const start = read(0, 4).toString('latin1') === 'ttcf' ? read(12, 4).readUInt32BE() : 0;
  const header = read(start, 12);
  if (!SIGNATURES.includes(header.toString('latin1', 0, 4))) throw new RangeError('not a font');
  const directory = read(start + 12, header.readUInt16BE(4) * 16);
  const tables = new Map<string, [offset: number, length: number]>();
  for (let at = 0; at < directory.length; at += 16) {
    const [offset, length] = [directory.readUInt32BE(at + 8), directory.readUInt32BE(at + 12)];
    if (offset + length > fileBytes) throw new RangeError('cut short');
    tables.set(directory.toString('latin1', at, at + 4), [offset, length]);
  }
  return (tag) => read(...(tables.get(tag) ?? [0, 0]));
}

function parse(table: TableReader): Omit<FontFile, 'path'> {
  const unitsPerEm = table('head').readUInt16BE(18);
  if (unitsPerEm === 0) throw new RangeError('no em size');
  const [ascender, descender] = readHeights(table('hhea'), table('OS/2'));
  const hasCode = readCharacterMap(table('cmap'));
  return {
    ascender: ascender / unitsPerEm,
    descender: -descender / unitsPerEm,
    has: (character) => hasCode(character.codePointAt(0) ?? 0),
  };
}

/** A font states its heights up to three times; this is the order in which FreeType, and so Pillow, trusts them. */
function readHeights(hhea: Buffer, os2: Buffer): number[] {
  const horizontal = [hhea.readInt16BE(4), hhea.readInt16BE(6)];
  if (os2.length < 78) return horizontal;
  const typographic = [os2.readInt16BE(68), os2.readInt16BE(70)];
  if (os2.readUInt16BE(62) & USE_TYPO_METRICS) return typographic;
  const windows = [os2.readUInt16BE(74), -os2.readUInt16BE(76)];
  return [horizontal, typographic].find((heights) => heights.some(Boolean)) ?? windows;
}

type CodeTest = (code: number) => boolean;

function readCharacterMap(cmap: Buffer): CodeTest {
  const tests: CodeTest[] = [];
  for (let index = 0; index < cmap.readUInt16BE(2); index++) {
    const isMacintoshRoman = cmap.readUInt16BE(4 + index * 8) === 1;
    const subtable = cmap.subarray(cmap.readUInt32BE(8 + index * 8));
    const format = subtable.readUInt16BE(0);
    if (format === 4 && !isMacintoshRoman) tests.push(segmentTest(subtable));
    if (format === 12) tests.push(groupTest(subtable));
  }
  return (code) => tests.some((test) => test(code));
}

/** Format 4: parallel lists of the ends, starts, deltas and glyph offsets of ranges of 16-bit codes. */
function segmentTest(table: Buffer): CodeTest {
  const listBytes = table.readUInt16BE(6);
  const word = (at: number): number => (at + 2 <= table.length ? table.readUInt16BE(at) : 0);
  return (code) => {
    for (let at = 0; at < listBytes; at += 2) {
      if (word(14 + at) < code) continue;
      const start = word(16 + listBytes + at);
      if (start > code) return false;
      const offsetAt = 16 + 3 * listBytes + at;
      if (word(offsetAt) === 0) return ((code + word(16 + 2 * listBytes + at)) & 0xffff) !== 0;
      return word(offsetAt + word(offsetAt) + 2 * (code - start)) !== 0;
    }
    return false;
  };
}

/** Format 12: ranges of 32-bit codes. */
function groupTest(table: Buffer): CodeTest {
  const end = Math.min(table.length, 16 + table.readUInt32BE(12) * 12);
  return (code) => {
    for (let at = 16; at + 12 <= end; at += 12) {
      if (code <= table.readUInt32BE(at + 4)) return code >= table.readUInt32BE(at);
    }
    return false;
  };
}
