// The LZW dictionary as a trie, and the code stream that builds it (GIF89a, appendix F).
//
// A string's children are stored in chunks (see `../palette/chunk.ts`), each lane holding the colour of a child's
// last symbol. Strings of one symbol use the palette's own chunks, or `KEEP_CHUNK`.
//
//   CHUNKS       | first chunk of code 0 | ... | of code 4095 | overflow chunks ... | KEEP_CHUNK |
//   NEXT_CHUNK   for each of those, the address of the next chunk with the same parent, or 0
//
// The transparent index is called "keep" here, because it keeps the pixel that is on screen.
import { POINT_BYTES } from '../colour';
import {
  CHUNK_BLUE,
  CHUNK_BYTES,
  CHUNK_LUMA,
  CHUNK_TAG,
  LANE_BYTES,
  setLane,
  UNUSED_LUMA,
} from '../palette/chunk';
import { colourCount, POINTS, paletteLane } from '../palette/palette';
import { output } from '../planes';

export const MAX_CODES = 4096;
/** The luma that marks a lane as the keep index. */
export const KEEP_LUMA: f32 = -1e4;
/** A lane's tag is its code, with this bit set once that string has children of its own. */
const HAS_CHILDREN = 1 << 31;

const CHUNK_COUNT = MAX_CODES + MAX_CODES / 4 + 2;
export const CHUNKS = memory.data(CHUNK_COUNT * <i32>CHUNK_BYTES, 64);
const NEXT_CHUNK = memory.data(CHUNK_COUNT * 4, 16);
/** Holds only the string that is one keep index. */
export const KEEP_CHUNK = CHUNKS + (CHUNK_COUNT - 1) * CHUNK_BYTES;

/** The string that a code stands for. */
@unmanaged
class Entry {
  /** Its lane among its parent's children. */
  lane!: usize;
  /** The lane of its newest child, or 0 if it has none. */
  lastChildLane!: usize;
  /** The code of the string without its last symbol. */
  parent!: u16;
  length!: u16;
  firstSymbol!: u16;
  lastSymbol!: u16;
}

const ENTRIES = memory.data(MAX_CODES * <i32>offsetof<Entry>(), 16);
/** A u16 for each length: the code for a run of that many keep indexes. */
const KEEP_RUNS = memory.data((MAX_CODES + 1) * 2, 16);

/** The index after the colours. It is 256, and so unusable, when the palette is full. */
export let keepIndex = 0;
export let minCodeSize = 0;
export let longestString = 0;
export let longestKeepRun = 0;

let nextCode = 0;
let codeSize = 0;
let nextOverflowChunk: usize = 0;
/** Whether `nextCode` has been entered with a guess for its last symbol. See `emit`. */
let hasProvisionalEntry = false;
let bits: u64 = 0;
let bitCount = 0;
let bytesWritten: usize = 0;

export function entryOf(code: i32): Entry {
  return changetype<Entry>(ENTRIES + code * offsetof<Entry>());
}

export function keepRun(length: i32): i32 {
  return load<u16>(KEEP_RUNS + length * 2);
}

function setKeepRun(length: i32, code: i32): void {
  store<u16>(KEEP_RUNS + length * 2, code);
}

/** The address of a chunk's link in `NEXT_CHUNK`: 4 bytes for each 64. Any lane of the chunk gives the same. */
export function nextChunkLink(chunk: usize): usize {
  return NEXT_CHUNK + ((chunk - CHUNKS) >> 4);
}

function addEntry(code: i32, lane: usize, parent: i32, length: i32, firstSymbol: i32): void {
  const entry = entryOf(code);
  entry.lane = lane;
  entry.lastChildLane = 0;
  entry.parent = <u16>parent;
  entry.length = <u16>length;
  entry.firstSymbol = <u16>firstSymbol;
}

function setLastSymbol(code: i32, symbol: i32): void {
  const entry = entryOf(code);
  entry.lastSymbol = <u16>symbol;
  setLane(entry.lane, v128.load(POINTS + symbol * POINT_BYTES), code);
}

function emptyChunk(chunk: usize): usize {
  v128.store(chunk, f32x4.splat(UNUSED_LUMA), CHUNK_LUMA);
  store<usize>(nextChunkLink(chunk), 0);
  return chunk;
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
  nextOverflowChunk = CHUNKS + MAX_CODES * CHUNK_BYTES;
  hasProvisionalEntry = false;
  emptyChunk(KEEP_CHUNK);
  for (let symbol = 0; symbol <= min(keepIndex, 255); symbol++) {
    addEntry(symbol, symbol === keepIndex ? KEEP_CHUNK : paletteLane(symbol), 0, 1, symbol);
    setLastSymbol(symbol, symbol);
  }
  setKeepRun(1, keepIndex);
  longestKeepRun = keepIndex < 256 ? 1 : 0;
  longestString = 1;
}

export function beginCodes(): void {
  keepIndex = colourCount;
  v128.store(POINTS + keepIndex * POINT_BYTES, f32x4(KEEP_LUMA, 0, 0, 0));
  minCodeSize = max(2, 32 - clz(min(keepIndex, 255)));
  codeSize = minCodeSize + 1;
  bits = 0;
  bitCount = 0;
  bytesWritten = 0;
  clear();
}

/**
 * Writes a code, and adds the entry that a decoder will add: this string plus the first symbol of the next.
 *
 * The next string is not chosen yet. It can use the new entry only if it begins with this string (LZW's "KwKwK"
 * case), so the entry is made with this string's own first symbol, and the next call corrects it.
 */
export function emit(code: i32): void {
  const firstSymbol: i32 = entryOf(code).firstSymbol;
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
  addEntry(nextCode, addChildLane(code), code, length, firstSymbol);
  setLastSymbol(nextCode, firstSymbol);
  longestString = max(longestString, length);
  if (longestKeepRun > 0 && code === keepRun(longestKeepRun)) setKeepRun(++longestKeepRun, nextCode);
}

/** Returns a free lane for a new child of `parent`, linking another chunk if the last is full. */
function addChildLane(parent: i32): usize {
  const entry = entryOf(parent);
  const last = entry.lastChildLane;
  let lane = last + LANE_BYTES;
  if (!last) {
    lane = emptyChunk(CHUNKS + parent * CHUNK_BYTES);
    store<i32>(entry.lane, parent | HAS_CHILDREN, CHUNK_TAG);
  } else if (lane & CHUNK_BLUE) {
    // Chunks are aligned, so this bit is set when the address has run past the four lumas.
    lane = emptyChunk(nextOverflowChunk);
    nextOverflowChunk += CHUNK_BYTES;
    store<usize>(nextChunkLink(last), lane);
  }
  entry.lastChildLane = lane;
  return lane;
}

/** Writes the end-of-information code, and returns the length of the stream in bytes. */
export function endCodes(): i32 {
  writeCode((1 << minCodeSize) + 1);
  return <i32>bytesWritten + (bitCount > 0 ? 1 : 0);
}
