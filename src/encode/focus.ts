// Turns a reader's `focusAt` into a factor on each block's weight. The factors are scaled so that, if every block
// cost the same, the file would be as large at a given loss as it is without them.
import { clamp, sum } from '../system/numbers.ts';
import { BLOCK, blockCount, blocksIn, sharedBytes } from './clip.ts';
import { RATE_SLOPE } from './lambda.ts';
import type { FrameReader } from './types.ts';

/** The byte that stands for a factor of 1. `applyFocus` in `kernels/weights.ts` has the same number. */
const UNIT = 16;
/**
 * Gain is how many times more error matters in full focus than outside it. It falls as a power of the share of the
 * frame that is in focus, so that the whole picture loses about as much for a large region as for a small one.
 */
const GAIN = { max: 6, atWholeFrame: 2.3, areaPower: 0.3 };
const MAX_LEVEL = 255;

/** A byte for each block of each frame, or nothing if no block is favoured over another. */
export function focusFactors(reader: FrameReader): Uint8Array | undefined {
  if (!reader.focusAt) return undefined;
  const blocks = blockCount(reader);
  const bytes = sharedBytes(blocks * reader.delaysCs.length);
  const frames = reader.delaysCs.map((_, index) => {
    const levels = bytes.subarray(index * blocks, (index + 1) * blocks);
    const shares = readLevels(reader, index, levels);
    const area = sum(shares.map((share, level) => (share * level) / MAX_LEVEL));
    const gain = Math.min(GAIN.max, GAIN.atWholeFrame / area ** GAIN.areaPower);
    // Geometric steps, since equal ratios of weight look like equal steps of quality.
    const weights = shares.map((_, level) => gain ** (level / MAX_LEVEL));
    return { levels, weights, rate: sum(shares.map((share, level) => share * weights[level] ** RATE_SLOPE)) };
  });
  // One scale serves the whole clip, or the background would change in quality as regions come and go.
  const scale = (sum(frames.map(({ rate }) => rate)) / frames.length) ** (-1 / RATE_SLOPE);
  for (const { levels, weights } of frames) {
    const factors = weights.map((weight) => clamp(Math.round(weight * scale * UNIT), 1, 255));
    for (let block = 0; block < blocks; block++) levels[block] = factors[levels[block]];
  }
  return bytes.every((factor) => factor === UNIT) ? undefined : bytes;
}

/** Fills `levels` with the focus at the centre of each block. Returns the share of the blocks at each level. */
function readLevels(reader: FrameReader, index: number, levels: Uint8Array): number[] {
  const { width, height } = reader;
  const across = blocksIn(width);
  const shares = new Array<number>(MAX_LEVEL + 1).fill(0);
  for (let block = 0; block < levels.length; block++) {
    const x = Math.min(1, (((block % across) + 0.5) * BLOCK) / width);
    const y = Math.min(1, ((Math.floor(block / across) + 0.5) * BLOCK) / height);
    levels[block] = Math.round(clamp(reader.focusAt?.(index, x, y) ?? 0, 0, 1) * MAX_LEVEL);
    shares[levels[block]] += 1 / levels.length;
  }
  return shares;
}
