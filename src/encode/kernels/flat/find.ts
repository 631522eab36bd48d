// Finds the colours of a frame's large flat areas.
//
// Seen closely, a slow gradient is flat too. So smooth blocks are first joined into connected components, which
// stop at edges but follow gradients. A component's commonest colour is flat if it is a sharp peak: in a gradient,
// the colours a few levels away are about as common.
import { OPAQUE } from '../colour';
import {
  blockColours,
  blockCount,
  blockLabels,
  blockLinks,
  blockOffset,
  blockQueue,
  blocksAcross,
  changes,
  source,
} from '../planes';
import {
  blockColour,
  blockRange,
  byteDistances,
  largestChannel4,
  levelDistance,
  MAX_NOISE_RANGE,
  maxMeanDistance,
  maxMeanDistance4,
  measureBlocks,
} from './blocks';
import { storeBytes4 } from './fill';

/** `../../tasks/analyse-frame.ts` reads these as three words each. */
@unmanaged
class FlatArea {
  pixel!: u32;
  /** The mean range of its blocks, rounded. */
  noise!: u32;
  blocks!: u32;
}

const MAX_AREAS = 32;
export const FLAT_AREAS = memory.data(MAX_AREAS * <i32>offsetof<FlatArea>(), 16);
export let areaCount = 0;

/** An area is large if this share of the frame's blocks, and at least this many, lie inside its border. */
const MIN_INSIDE_SHARE: f32 = 0.004;
const MIN_INSIDE_BLOCKS = 6;
/** Above this mean range, an area is textured. */
const MAX_NOISE = 24;
/** Up to this one it is flat, whether that is noise or texture. */
const MAX_FAINT_NOISE = 3;
/** Blocks this far apart are close, but do not share a video codec's blotches. */
const CLOSE_BLOCKS = 4;
const MAX_SHADING_RATIO: f32 = 1.3;
/** A peak's surroundings are the colours up to this many times as far from it as noise can explain. */
const SURROUNDINGS_FACTOR = 3;
/** A peak is sharp if the blocks near its colour outnumber the rest of its surroundings by this factor. */
const MIN_NEAR_RATIO = 8;
/** It is also sharp if those of exactly its colour outnumber them by this one, as where a gradient ends. */
const MIN_EXACT_RATIO = 2;

/** The label of a block that a component has taken, but which is in no flat area. */
const VISITED = 255;

const HASH_BITS = 12;
const COUNTS = memory.data(4 << HASH_BITS, 16);

/** The colour being judged, and the mean range of its blocks. */
let peak: u32 = 0;
let noise = 0;

function areaAt(index: i32): FlatArea {
  return changetype<FlatArea>(FLAT_AREAS + index * offsetof<FlatArea>());
}

export function flatAreaColour(index: i32): u32 {
  return areaAt(index).pixel;
}

function queued(index: i32): i32 {
  return load<i32>(blockQueue + index * 4);
}

/** The bits of `blockLinks`: whether the block to the right, and the one below, continue it smoothly. */
const LINK_RIGHT = 1;
const LINK_DOWN = 2;

function linksOf(block: i32): i32 {
  return load<u8>(blockLinks + block);
}

/** Which of four pairs of `blockColours` continue each other smoothly. */
function areLinked4(a: v128, b: v128): v128 {
  const least = i32x4.shr_u(i8x16.min_u(a, b), 24);
  const most = i32x4.shr_u(i8x16.max_u(a, b), 24);
  // A block that straddles a faint edge has a mean between the two sides, but a wider range than either.
  const widest = i32x4.min_s(
    i32x4.splat(MAX_NOISE_RANGE),
    i32x4.add(i32x4.add(least, least), i32x4.splat(2)),
  );
  const isFar = i32x4.gt_s(largestChannel4(byteDistances(a, b)), maxMeanDistance4(least));
  return v128.not(v128.or(isFar, i32x4.gt_s(most, widest)));
}

/** Fills `blockLinks`. */
function linkBlocks(): void {
  const stride = blocksAcross * 4;
  for (let offset: usize = 0; offset < <usize>blockCount * 4; offset += 16) {
    const at = blockColours + offset;
    const right = v128.and(areLinked4(v128.load(at), v128.load(at, 4)), i32x4.splat(LINK_RIGHT));
    const down = v128.and(areLinked4(v128.load(at), v128.load(at + stride)), i32x4.splat(LINK_DOWN));
    storeBytes4(blockLinks, offset, v128.or(right, down));
  }
  for (let last = blocksAcross - 1; last < blockCount; last += blocksAcross)
    store<u8>(blockLinks + last, linksOf(last) & LINK_DOWN);
  for (let block = blockCount - blocksAcross; block < blockCount; block++)
    store<u8>(blockLinks + block, linksOf(block) & LINK_RIGHT);
}

/** Appends `block` to the queue if it is linked and not yet taken, and returns the queue's new length. */
function visit(block: i32, isLinked: i32, length: i32): i32 {
  // Branches here would be mispredicted too often.
  const label = <i32>load<u8>(blockLabels + block);
  const isNew = isLinked & <i32>(label === 0);
  store<u8>(blockLabels + block, label | (isNew * VISITED));
  store<i32>(blockQueue + length * 4, block);
  return length + isNew;
}

/** Fills the queue with the component that holds `seed`, and returns its length. */
function floodFill(seed: i32): i32 {
  const across = blocksAcross;
  let length = visit(seed, 1, 0);
  for (let next = 0; next < length; next++) {
    const block = queued(next);
    const before = max(block - 1, 0);
    const above = max(block - across, 0);
    length = visit(before, linksOf(before) & LINK_RIGHT, length);
    length = visit(block + (linksOf(block) & LINK_RIGHT), 1, length);
    length = visit(above, <i32>(block >= across) & (linksOf(above) >> 1), length);
    length = visit(block + (linksOf(block) >> 1) * across, 1, length);
  }
  return length;
}

function commonestColour(length: i32): u32 {
  memory.fill(COUNTS, 0, 4 << HASH_BITS);
  let best: u32 = 0;
  let bestCount = 0;
  for (let index = 0; index < length; index++) {
    const colour = blockColour(queued(index)) | OPAQUE;
    const slot = COUNTS + ((colour * 0x9e3779b1) >> (32 - HASH_BITS)) * 4;
    const count = load<i32>(slot) + 1;
    store<i32>(slot, count);
    if (count <= bestCount) continue;
    best = colour;
    bestCount = count;
  }
  return best;
}

/** Starts on the peak of the queued blocks, measuring its noise. */
function choosePeak(length: i32): void {
  peak = commonestColour(length);
  let count = 0;
  let ranges = 0;
  for (let index = 0; index < length; index++) {
    if (levelDistance(blockColour(queued(index)), peak) > maxMeanDistance(0)) continue;
    count++;
    ranges += blockRange(queued(index));
  }
  noise = (ranges + count / 2) / count;
}

/** Whether a block is smooth and of the peak's colour. What lies beyond the picture is taken to be. */
function isNear(block: i32): bool {
  if (<u32>block >= <u32>blockCount) return true;
  return (
    blockRange(block) <= MAX_NOISE_RANGE && levelDistance(blockColour(block), peak) <= maxMeanDistance(noise)
  );
}

function isInSurroundings(block: i32): bool {
  return levelDistance(blockColour(block), peak) <= maxMeanDistance(noise) * SURROUNDINGS_FACTOR;
}

function isInside(block: i32): bool {
  return (
    isNear(block - 1) && isNear(block + 1) && isNear(block - blocksAcross) && isNear(block + blocksAcross)
  );
}

/**
 * Tells strong noise from a surface's texture. Noise changes from frame to frame, and has no shading: blocks that
 * are far apart differ no more than those that are close.
 */
function isOnlyNoise(length: i32): bool {
  let pairs = 0;
  let changing = 0;
  let closeDistances = 0;
  let farDistances = 0;
  for (let index = 0; index < length; index++) {
    const block = queued(index);
    const close = block + CLOSE_BLOCKS;
    const far = queued((index + length / 2) % length);
    if (close >= blockCount || !isNear(block) || !isNear(close) || !isInSurroundings(far)) continue;
    pairs++;
    const change = <i32>load<u8>(changes + block);
    // The first frame's changes are all 255, and say nothing.
    changing += <i32>(change > 0 && change < 255);
    closeDistances += levelDistance(blockColour(block), blockColour(close));
    farDistances += levelDistance(blockColour(block), blockColour(far));
  }
  return changing * 2 > pairs && <f32>farDistances <= <f32>closeDistances * MAX_SHADING_RATIO;
}

/** The colour beneath the noise. Each channel is the median, since clipping at black or white biases the mean. */
function medianColour(length: i32): u32 {
  let colour = OPAQUE;
  for (let channel = 0; channel < 3; channel++) {
    memory.fill(COUNTS, 0, 256 * 4);
    let total = 0;
    for (let index = 0; index < length; index++) {
      if (!isNear(queued(index))) continue;
      const slot = COUNTS + <usize>load<u8>(source + blockOffset(queued(index)) + channel) * 4;
      store<i32>(slot, load<i32>(slot) + 1);
      total++;
    }
    let level = 0;
    for (let seen = load<i32>(COUNTS); seen * 2 < total; seen += load<i32>(COUNTS + level * 4)) level++;
    colour |= level << (channel * 8);
  }
  return colour;
}

/** Lists the peak as a flat area if it is one, and returns whether it was. */
function addIfFlat(length: i32, minInside: i32): bool {
  if (noise > MAX_NOISE) return false;
  let exact = 0;
  let near = 0;
  let all = 0;
  let inside = 0;
  for (let index = 0; index < length; index++) {
    const block = queued(index);
    const distance = levelDistance(blockColour(block), peak);
    all += <i32>(distance <= maxMeanDistance(noise) * SURROUNDINGS_FACTOR);
    if (distance > maxMeanDistance(noise)) continue;
    near++;
    exact += <i32>(distance === 0);
    if (inside < minInside && isInside(block)) inside++;
  }
  const isSharp = near >= (all - near) * MIN_NEAR_RATIO || exact >= (all - exact) * MIN_EXACT_RATIO;
  if (!isSharp || inside < minInside || (noise > MAX_FAINT_NOISE && !isOnlyNoise(length))) return false;
  const area = areaAt(areaCount++);
  area.pixel = noise > 0 ? medianColour(length) : peak;
  area.noise = noise;
  area.blocks = near;
  for (let index = 0; index < length; index++) {
    const block = queued(index);
    // A block with a wider range than the noise has some detail in it.
    if (isNear(block) && blockRange(block) <= 2 + noise * 2) store<u8>(blockLabels + block, areaCount);
  }
  return true;
}

/** Takes a peak and its surroundings out of the queue, and returns the queue's new length. */
function removePeak(length: i32): i32 {
  let kept = 0;
  for (let index = 0; index < length; index++) {
    const block = queued(index);
    if (!isInSurroundings(block)) {
      store<i32>(blockQueue + kept++ * 4, block);
    }
  }
  return kept;
}

/**
 * Fills `FLAT_AREAS`, and returns how many it holds. Several may have the same colour. In `blockLabels`, an area's
 * blocks get 1 + its index.
 */
export function findFlatAreas(): i32 {
  measureBlocks();
  linkBlocks();
  memory.fill(blockLabels, 0, blockCount);
  const minInside = max(MIN_INSIDE_BLOCKS, <i32>(<f32>blockCount * MIN_INSIDE_SHARE));
  areaCount = 0;
  for (let seed = 0; seed < blockCount; seed++) {
    // A component's first block has a link of its own.
    if (load<u8>(blockLabels + seed) | <i32>!linksOf(seed)) continue;
    // A gradient may join several flat areas into one component.
    for (let length = floodFill(seed); length >= minInside && areaCount < MAX_AREAS; ) {
      choosePeak(length);
      if (!addIfFlat(length, minInside)) break;
      length = removePeak(length);
    }
  }
  return areaCount;
}
