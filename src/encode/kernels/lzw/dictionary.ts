// The LZW dictionary as a trie, and the code stream that builds it (GIF89a, appendix F).
//
// A string's children are stored in chunks (see `../palette/chunk.ts`), each lane holding the colour of a child's
// last symbol and, as its tag, the child's code. Strings of one symbol have no lane here: see `../palette/neighbours.ts`.
//
//   CHUNKS       | first chunk of code 0 | ... | of code 4095 | overflow chunks ... | spare |
//   NEXT_CHUNK   a u16 for each of those: the number of the next chunk with the same parent, or 0
import {
  CHUNK_BYTES,
  CHUNK_RED,
  CHUNK_SPARE,
  CHUNK_TAG,
  HAS_CHILDREN,
  KEEP_LANE,
  LANE_BYTES,
  setLane,
  UNUSED_TAG,
} from '../palette/chunk';
import { colourCount, paletteLane } from '../palette/palette';
import { output, symbols } from '../planes';

export const MAX_CODES = 4096;

const CHUNK_COUNT = MAX_CODES + MAX_CODES / 4 + 2;
const CHUNKS = memory.data(CHUNK_COUNT * <i32>CHUNK_BYTES, 64);
const NEXT_CHUNK = memory.data(CHUNK_COUNT * 2, 16);
/** Stands in for the lane of a string of one symbol. It is written to, but never read. */
const SPARE_LANE = CHUNKS + (CHUNK_COUNT - 1) * CHUNK_BYTES;

/** The string that a code stands for. It lies in the spare part of the code's first chunk. */
@unmanaged
class Entry {
  /** Its lane among its parent's children. */
  lane!: usize;
  /** The lane after its newest child's. */
  freeLane!: usize;
  /** Where it first occurred in `symbols`. */
  start!: usize;
  length!: u16;
  firstSymbol!: u16;
}

/** A u16 for each length: the code for a run of that many keep indexes. */
const KEEP_RUNS = memory.data((MAX_CODES + 1) * 2, 16);

/** The index after the colours. It is 256, and so unusable, when the palette is full. */
export let keepIndex = 0;
export let minCodeSize = 0;
export let longestString = 0;
export let longestKeepRun = 0;
/** How many of `symbols` the codes so far stand for. */
export let symbolCount = 0;

let nextCode = 0;
let codeSize = 0;
let nextOverflowChunk = 0;
/** Whether `nextCode` has been entered with a guess for its last symbol. See `emit`. */
let hasProvisionalEntry = false;
let bits: u64 = 0;
let bitCount = 0;
let bytesWritten: usize = 0;

export function entryOf(code: i32): Entry {
  return changetype<Entry>(chunkAt(code) + CHUNK_SPARE);
}

export function keepRun(length: i32): i32 {
  return load<u16>(KEEP_RUNS + length * 2);
}

function setKeepRun(length: i32, code: i32): void {
  store<u16>(KEEP_RUNS + length * 2, code);
}

/** A code's first chunk has the code as its number. */
export function chunkAt(chunk: i32): usize {
  return CHUNKS + chunk * CHUNK_BYTES;
}

export function nextChunk(chunk: i32): i32 {
  return load<u16>(NEXT_CHUNK + chunk * 2);
}

function setNextChunk(chunk: i32, next: i32): void {
  store<u16>(NEXT_CHUNK + chunk * 2, next);
}

function addEntry(code: i32, lane: usize, start: usize, length: i32, firstSymbol: i32): void {
  const entry = entryOf(code);
  entry.lane = lane;
  entry.freeLane = emptyChunk(code);
  entry.start = start;
  entry.length = <u16>length;
  entry.firstSymbol = <u16>firstSymbol;
}

function setLastSymbol(code: i32, symbol: i32): void {
  setLane(entryOf(code).lane, select<usize>(KEEP_LANE, paletteLane(symbol), symbol === keepIndex), code);
}

/** Returns its first lane. */
function emptyChunk(chunk: i32): usize {
  const lane = chunkAt(chunk);
  v128.store(lane, i32x4.splat(UNUSED_TAG), CHUNK_TAG);
  setNextChunk(chunk, 0);
  return lane;
}

function writeCode(code: i32): void {
  bits |= (<u64>code) << bitCount;
  bitCount += codeSize;
  store<u64>(output + bytesWritten, bits);
  bytesWritten += bitCount >> 3;
  bits >>= bitCount & ~7;
  bitCount &= 7;
}

/** Writes the clear code, and resets the dictionary to the strings of one symbol. */
function clear(): void {
  writeCode(1 << minCodeSize);
  codeSize = minCodeSize + 1;
  nextCode = (1 << minCodeSize) + 2;
  nextOverflowChunk = MAX_CODES;
  hasProvisionalEntry = false;
  for (let symbol = 0; symbol <= min(keepIndex, 255); symbol++)
    addEntry(symbol, SPARE_LANE, symbols - 256 + symbol, 1, symbol);
  setKeepRun(1, keepIndex);
  longestKeepRun = keepIndex < 256 ? 1 : 0;
  longestString = 1;
}

export function beginCodes(): void {
  keepIndex = colourCount;
  minCodeSize = max(2, 32 - clz(min(keepIndex, 255)));
  codeSize = minCodeSize + 1;
  bits = 0;
  bitCount = 0;
  bytesWritten = 0;
  symbolCount = 0;
  for (let symbol = 0; symbol < 256; symbol++) store<u8>(symbols - 256 + symbol, symbol);
  clear();
}

/** Copies a string to the end of `symbols`, as a decoder would, and returns where it put it. */
function appendSymbols(entry: Entry): usize {
  const start = symbols + symbolCount;
  // The newest entry ends here, with its own first symbol.
  store<u8>(start, entry.firstSymbol);
  for (let at: usize = 0; at < <usize>entry.length; at += 16)
    v128.store(start + at, v128.load(entry.start + at));
  symbolCount += entry.length;
  return start;
}

/**
 * Writes a code, and adds the entry that a decoder will add: this string plus the first symbol of the next.
 *
 * The next string is not chosen yet. It can use the new entry only if it begins with this string (LZW's "KwKwK"
 * case), so the entry is made with this string's own first symbol, and the next call corrects it.
 */
export function emit(code: i32): void {
  const firstSymbol: i32 = entryOf(code).firstSymbol;
  const start = appendSymbols(entryOf(code));
  writeCode(code);
  if (hasProvisionalEntry) {
    if (firstSymbol !== keepIndex && keepRun(longestKeepRun) === nextCode) longestKeepRun--;
    setLastSymbol(nextCode++, firstSymbol);
  }
  if (nextCode === 1 << codeSize && codeSize < 12) codeSize++;
  // Clear just before the table fills, because some decoders mishandle a full one.
  if (nextCode >= MAX_CODES - 1) {
    clear();
    return;
  }
  hasProvisionalEntry = true;
  const length = <i32>entryOf(code).length + 1;
  addEntry(nextCode, addChildLane(code), start, length, firstSymbol);
  setLastSymbol(nextCode, firstSymbol);
  longestString = max(longestString, length);
  if (longestKeepRun > 0 && code === keepRun(longestKeepRun)) setKeepRun(++longestKeepRun, nextCode);
}

/** Returns a free lane for a new child of `parent`, linking another chunk if the last is full. */
function addChildLane(parent: i32): usize {
  const entry = entryOf(parent);
  let lane = entry.freeLane;
  store<i32>(entry.lane, parent | HAS_CHILDREN, CHUNK_TAG);
  if (lane % CHUNK_BYTES === CHUNK_RED) {
    setNextChunk(<i32>((lane - CHUNKS) / CHUNK_BYTES), nextOverflowChunk);
    lane = emptyChunk(nextOverflowChunk++);
  }
  entry.freeLane = lane + LANE_BYTES;
  return lane;
}

/** Writes the end-of-information code, and returns the length of the stream in bytes. */
export function endCodes(): i32 {
  writeCode((1 << minCodeSize) + 1);
  return <i32>bytesWritten + (bitCount > 0 ? 1 : 0);
}
