// Marks the pixels of a frame's flat areas, and fills each area with one palette colour.
import { OPAQUE, toPoint } from '../colour';
import { nearest, PALETTE } from '../palette/palette';
import {
  blockCount,
  blockLabels,
  blockOffset,
  blocksAcross,
  emphasis,
  flatLabels,
  rowBytes,
  source,
} from '../planes';
import {
  blockColour,
  blockRange,
  byteDistances,
  largestChannel4,
  levelDistance,
  maxMeanDistance,
  measureBlocks,
} from './blocks';

const MAX_COLOURS = 32;
/**
 * The frame's flat colours. In place of alpha each has its tolerance: the levels by which noise may move a pixel.
 * A label is 1 + an index into these, or 0 for none. There is room for a palette's worth, which `addSamples` needs.
 */
export const FLAT_COLOURS = memory.data(256 * 4, 16);
export let flatCount = 0;

function colourOf(label: i32): u32 {
  return load<u32>(FLAT_COLOURS + (label - 1) * 4);
}

function toleranceOf(label: i32): i32 {
  return colourOf(label) >> 24;
}

/** Four bytes of a plane with a byte a pixel, one in each lane. `offset` is that of the pixels in an RGBA plane. */
export function bytes4(plane: usize, offset: usize): v128 {
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(plane + (offset >> 2)));
}

export function storeBytes4(plane: usize, offset: usize, lanes: v128): void {
  const halves = i16x8.narrow_i32x4_s(lanes, lanes);
  v128.store32_lane(plane + (offset >> 2), i8x16.narrow_i16x8_u(halves, halves), 0);
}

/** Which of four pixels are opaque, and within their tolerance of a flat colour. */
function isWithin4(pixels: v128, label: i32, tolerance: v128): v128 {
  const distance = largestChannel4(byteDistances(pixels, i32x4.splat(colourOf(label))));
  return v128.and(i32x4.le_s(distance, tolerance), i32x4.shr_s(pixels, 31));
}

/** The label of the flat colour that a whole block has, if any. */
function labelOfBlock(block: i32): i32 {
  let best = 0;
  let bestDistance = 256;
  for (let label = 1; label <= flatCount; label++) {
    if (blockRange(block) > toleranceOf(label)) continue;
    const distance = levelDistance(blockColour(block), colourOf(label));
    if (distance >= bestDistance || distance > maxMeanDistance(toleranceOf(label) / 2)) continue;
    best = label;
    bestDistance = distance;
  }
  return best;
}

/** Labels those of a block's pixels that have a flat colour. Emphasised ones must have it exactly. */
function markPixels(start: usize, label: i32): void {
  for (let offset = start; offset < start + rowBytes * 4; offset += rowBytes) {
    const isPlain = i32x4.eq(bytes4(emphasis, offset), i32x4.splat(0));
    const tolerance = v128.and(i32x4.splat(toleranceOf(label)), isPlain);
    const isFlat = isWithin4(v128.load(source + offset), label, tolerance);
    storeBytes4(flatLabels, offset, v128.bitselect(i32x4.splat(label), bytes4(flatLabels, offset), isFlat));
  }
}

/** A quicker way, for a block whose pixels are all exactly the flat colour. */
function markWholeBlock(start: usize, label: i32): void {
  for (let offset = start; offset < start + rowBytes * 4; offset += rowBytes)
    store<u32>(flatLabels + (offset >> 2), label * 0x01010101);
}

function labelBit(block: i32): u64 {
  return (<u64>1) << (<u64>load<u8>(blockLabels + block));
}

/** A set of the labels of a block and of those above and below it, with bit 0 for no label. */
function labelsInColumn(block: i32): u64 {
  const above = block >= blocksAcross ? block - blocksAcross : block;
  const below = block + blocksAcross < blockCount ? block + blocksAcross : block;
  return labelBit(above) | labelBit(block) | labelBit(below);
}

/** Marks a block's pixels with its own label, or if it has none, with those of the eight blocks around it. */
function markRowOfBlocks(first: i32): void {
  const end = first + blocksAcross;
  let left: u64 = 0;
  let middle = labelsInColumn(first);
  for (let block = first, start = blockOffset(first); block < end; block++, start += 16) {
    const right = block + 1 < end ? labelsInColumn(block + 1) : 0;
    const own = labelBit(block) >> 1;
    if (own && blockRange(block) === 0 && (blockColour(block) ^ colourOf(<i32>ctz(own) + 1)) << 8 === 0)
      markWholeBlock(start, <i32>ctz(own) + 1);
    else
      for (let labels = own ? own : (left | middle | right) >> 1; labels; labels &= labels - 1)
        markPixels(start, <i32>ctz(labels) + 1);
    left = middle;
    middle = right;
  }
}

/**
 * Fills `flatLabels`, given how many `FLAT_COLOURS` there are. An area is made of whole blocks, and of the pixels
 * that match in the blocks beside them, so that it reaches right up to its edge.
 */
export function markFlatAreas(count: i32): void {
  flatCount = min(count, MAX_COLOURS);
  if (flatCount === 0) return;
  measureBlocks();
  memory.fill(flatLabels, 0, blockCount * 16);
  for (let block = 0; block < blockCount; block++) store<u8>(blockLabels + block, labelOfBlock(block));
  for (let first = 0; first < blockCount; first += blocksAcross) markRowOfBlocks(first);
}

/** Whether the pixel at this offset in an RGBA plane is in a flat area. */
export function isFlatAt(offset: usize): bool {
  return flatCount > 0 && load<u8>(flatLabels + (offset >> 2)) !== 0;
}

/** The label of the flat colour that this is, or 0. */
export function flatLabelOf(pixel: u32): i32 {
  for (let label = 1; label <= flatCount; label++) if ((colourOf(label) | OPAQUE) === pixel) return label;
  return 0;
}

export function flatColourAt(offset: usize): u32 {
  return colourOf(load<u8>(flatLabels + (offset >> 2))) | OPAQUE;
}

/**
 * Gives each flat area's pixels in `source` the nearest palette colour. They are spared dither, by the slightest
 * emphasis, and so are pixels of the same colour elsewhere, such as those between letters.
 */
export function fillFlatAreas(): void {
  for (let label = 1; label <= flatCount; label++) {
    const paint = v128.load32_splat(PALETTE + nearest(toPoint(colourOf(label))) * 4);
    const colour = i32x4.splat(colourOf(label) | OPAQUE);
    const labels = i8x16.splat(<i8>label);
    const end = source + <usize>blockCount * 64;
    const toEmphasis = emphasis - flatLabels;
    for (let at = source, labelled = flatLabels; at < end; at += 64, labelled += 16) {
      const isFlat = i8x16.eq(v128.load(labelled), labels);
      const isLike = i8x16.narrow_i16x8_s(
        i16x8.narrow_i32x4_s(isLike4(at, colour), isLike4(at + 16, colour)),
        i16x8.narrow_i32x4_s(isLike4(at + 32, colour), isLike4(at + 48, colour)),
      );
      const spared = i8x16.neg(v128.or(isFlat, isLike));
      v128.store(labelled + toEmphasis, i8x16.max_u(v128.load(labelled + toEmphasis), spared));
      if (!v128.any_true(isFlat)) continue;
      fill8(at, paint, i16x8.extend_low_i8x16_s(isFlat));
      fill8(at + 32, paint, i16x8.extend_high_i8x16_s(isFlat));
    }
  }
}

/** Which of four pixels are opaque, and within one level of an opaque colour. */
function isLike4(at: usize, colour: v128): v128 {
  const beyond = i8x16.sub_sat_u(byteDistances(v128.load(at), colour), i32x4.splat(0x7f010101));
  return i32x4.eq(beyond, i32x4.splat(0));
}

function fill8(at: usize, paint: v128, isFlat: v128): void {
  v128.store(at, v128.bitselect(paint, v128.load(at), i32x4.extend_low_i16x8_s(isFlat)));
  v128.store(at, v128.bitselect(paint, v128.load(at, 16), i32x4.extend_high_i16x8_s(isFlat)), 16);
}
