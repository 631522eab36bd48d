// Turns patches back into whole frames, as a viewer sees them.
import { paletteWords } from '../gif/compositor.ts';
import { hasTransparency, screensOf } from './animation.ts';
import { indexScreen } from './colour/choose.ts';
import { countIndexes, type Indexed, indexExactly, mapIndexes } from './colour/palette.ts';
import { clearArea } from './geometry.ts';
import type { Animation, Frame, Warn } from './types.ts';

/** `undefined` if some frame shows more colours than a palette holds. */
export function unoptimise(animation: Animation): Animation | undefined {
  const isTransparent = hasTransparency(animation);
  const frames: Frame[] = [];
  for (const [screen, frame] of screensOf(animation)) {
    const indexed = indexExactly(screen);
    if (!indexed) return undefined;
    frames.push(wholeFrame(animation, frame, indexed, { isTransparent }));
  }
  return { ...animation, frames };
}

/**
 * Returns whole versions of the frames that would look wrong if played in this order. A frame is a patch on
 * the one before it, so wherever the order jumps there would be holes or leftovers. `undefined` in the order
 * stands for a frame of another GIF.
 */
export function mendJumps(
  animation: Animation,
  order: readonly (number | undefined)[],
  warn: Warn,
): Map<number, Frame> {
  const mended = new Map<number, Frame>();
  const jumps = order.flatMap((index, at) => {
    const previous = order[at - 1];
    return index === undefined || index === (previous ?? -1) + 1 ? [] : [{ index, previous }];
  });
  if (jumps.length === 0) return mended;

  const { frames, width, height } = animation;
  const { leavesNothing, isTransparent } = survey(animation);
  const isOpaque = ({ pixels, transparentIndex }: Frame): boolean =>
    pixels.length === width * height &&
    (transparentIndex === undefined || !pixels.includes(transparentIndex));
  const broken = jumps.filter(({ index, previous }) => {
    if (isOpaque(frames[index]) && frames[index].disposal !== 'previous') return false;
    return !(
      (index === 0 || leavesNothing[index - 1]) &&
      (previous === undefined || leavesNothing[previous])
    );
  });
  if (broken.length === 0) return mended;

  // An opaque frame covers whatever was there, and patches can resume after the first that is kept.
  const wanted = new Set(isTransparent ? order : broken.map(({ index }) => index));
  let index = 0;
  let isApproximate = false;
  for (const [screen, frame] of screensOf(animation)) {
    if (wanted.has(index)) {
      const exact = indexExactly(screen);
      isApproximate ||= !exact;
      mended.set(index, wholeFrame(animation, frame, exact ?? indexScreen(screen), { isTransparent }));
      if (frame.disposal === 'background' || frame.disposal === 'previous') wanted.add(index + 1);
    }
    index++;
  }
  if (isApproximate) warn('a picked frame shows over 256 colours, and was reduced to fit one palette');
  return mended;
}

/** Which frames leave the screen empty once disposed of, and whether any shows a transparent pixel. */
function survey(animation: Animation): { leavesNothing: boolean[]; isTransparent: boolean } {
  const leavesNothing: boolean[] = [];
  let isTransparent = false;
  for (const [screen, frame] of screensOf(animation)) {
    isTransparent ||= screen.includes(0);
    const left = frame.disposal === 'background' ? screen.slice() : screen;
    if (frame.disposal === 'background') clearArea(left, animation, frame);
    leavesNothing.push(
      frame.disposal === 'previous' ? (leavesNothing.at(-1) ?? true) : left.every((word) => word === 0),
    );
  }
  return { leavesNothing, isTransparent };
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

/** Returns to the frame's own palette if that will serve, so that indexes keep their meaning. */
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
