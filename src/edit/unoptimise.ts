// Coalescing: replacing frames that store only what changed with whole frames, as a viewer sees them.
import { paletteWords } from '../gif/compositor.ts';
import { hasTransparency, playFrames } from './animation.ts';
import { indexScreen } from './colour/choose.ts';
import { countIndexes, type Indexed, indexExactly, mapIndexes } from './colour/palette.ts';
import { clearArea } from './transform.ts';
import type { Animation, Frame, Warn } from './types.ts';

/** `undefined` if some frame shows more colours than a palette holds. */
export function unoptimise(animation: Animation): Animation | undefined {
  const isTransparent = hasTransparency(animation);
  const frames: Frame[] = [];
  for (const [screen, frame] of playFrames(animation)) {
    const indexed = indexExactly(screen);
    if (!indexed) return undefined;
    frames.push(wholeFrame(animation, frame, indexed, { isTransparent }));
  }
  return { ...animation, frames };
}

/**
 * Returns, by index, whole versions of the frames that would look wrong if played in this order. A frame is drawn
 * over the one before it, so a jump in the order can leave holes or stale pixels. `undefined` in the order stands
 * for a frame of another GIF.
 */
export function coalesceAtJumps(
  animation: Animation,
  order: readonly (number | undefined)[],
  warn: Warn,
): Map<number, Frame> {
  const coalesced = new Map<number, Frame>();
  const jumps = order.flatMap((index, at) => {
    const previous = order[at - 1];
    return index === undefined || index === (previous ?? -1) + 1 ? [] : [{ index, previous }];
  });
  if (jumps.length === 0) return coalesced;

  const { frames, width, height } = animation;
  const { leavesEmptyScreen, isTransparent } = analyseDisposal(animation);
  const coversScreen = ({ pixels, transparentIndex }: Frame): boolean =>
    pixels.length === width * height &&
    (transparentIndex === undefined || !pixels.includes(transparentIndex));
  const broken = jumps.filter(({ index, previous }) => {
    if (coversScreen(frames[index]) && frames[index].disposal !== 'previous') return false;
    return !(
      (index === 0 || leavesEmptyScreen[index - 1]) &&
      (previous === undefined || leavesEmptyScreen[previous])
    );
  });
  if (broken.length === 0) return coalesced;

  // With transparency, every frame must be whole and clear the screen after itself. Without it, one whole frame
  // covers whatever was there, and the stored frames can follow it, unless its disposal has been changed.
  const wanted = new Set(isTransparent ? order : broken.map(({ index }) => index));
  let index = 0;
  let isApproximate = false;
  for (const [screen, frame] of playFrames(animation)) {
    if (wanted.has(index)) {
      const exact = indexExactly(screen);
      isApproximate ||= !exact;
      coalesced.set(index, wholeFrame(animation, frame, exact ?? indexScreen(screen), { isTransparent }));
      if (frame.disposal === 'background' || frame.disposal === 'previous') wanted.add(index + 1);
    }
    index++;
  }
  if (isApproximate) warn('a picked frame shows over 256 colours, and was reduced to fit one palette');
  return coalesced;
}

/** Which frames leave the screen empty once disposed of, and whether any shows a transparent pixel. */
function analyseDisposal(animation: Animation): { leavesEmptyScreen: boolean[]; isTransparent: boolean } {
  const leavesEmptyScreen: boolean[] = [];
  let isTransparent = false;
  for (const [screen, frame] of playFrames(animation)) {
    isTransparent ||= screen.includes(0);
    const disposed = frame.disposal === 'background' ? screen.slice() : screen;
    if (frame.disposal === 'background') clearArea(disposed, animation, frame);
    leavesEmptyScreen.push(
      frame.disposal === 'previous'
        ? (leavesEmptyScreen.at(-1) ?? true)
        : disposed.every((word) => word === 0),
    );
  }
  return { leavesEmptyScreen, isTransparent };
}

function wholeFrame(
  { width, height }: Animation,
  frame: Frame,
  indexed: Indexed,
  { isTransparent }: { isTransparent: boolean },
): Frame {
  const disposal = isTransparent ? 'background' : 'unspecified';
  return { ...frame, left: 0, top: 0, width, height, ...inPaletteOf(frame, indexed), disposal };
}

/** Uses the frame's own palette if it has all the colours, so that options which name an index still work. */
function inPaletteOf(frame: Frame, indexed: Indexed): Indexed {
  const own = paletteWords(frame.palette).subarray(0, frame.palette.length / 3);
  const words = paletteWords(indexed.palette);
  const mapping = Array.from(countIndexes(indexed.pixels), (count, index) => {
    if (count === 0) return 0;
    if (index === indexed.transparentIndex) return frame.transparentIndex ?? -1;
    return own.findIndex((word, at) => word === words[index] && at !== frame.transparentIndex);
  });
  if (mapping.includes(-1)) return indexed;
  const transparentIndex = indexed.transparentIndex === undefined ? undefined : frame.transparentIndex;
  return {
    palette: frame.palette,
    pixels: mapIndexes(indexed.pixels, Uint8Array.from(mapping)),
    transparentIndex,
  };
}
