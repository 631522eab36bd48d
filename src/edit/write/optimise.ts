// `--optimize`: stores only what changes from one frame to the next, without loss.

import { encodeLzw, minCodeSizeFor } from '../../gif/lzw-encode.ts';
import { LONGEST_DELAY_CS, SHORTEST_DELAY_CS } from '../../gif/timing.ts';
import type { Disposal, Rectangle } from '../../gif/types.ts';
import type { Size } from '../../system/geometry.ts';
import { hasTransparency, screensOf } from '../animation.ts';
import { ColourSet, type Indexed, indexExactly, spareIndex } from '../colour/palette.ts';
import { boundsWhere, clearArea, unionOf } from '../geometry.ts';
import type { Animation, Frame } from '../types.ts';
import { spellForLzw, spellInRuns } from './transparency.ts';

/** A frame that waits for the next, which decides its disposal. */
interface Pending {
  frame: Frame;
  /** The screen before it is drawn, and after. */
  readonly under: Uint32Array;
  readonly screen: Uint32Array;
}

const DOT: Rectangle = { left: 0, top: 0, width: 1, height: 1 };

/** `undefined` if some frame's changes would need more colours than a palette holds. */
export function optimise(
  animation: Animation,
  { level, keepsEmpty }: { level: number; keepsEmpty?: boolean },
): Animation | undefined {
  const { width, height } = animation;
  const isTransparent = hasTransparency(animation);
  const frames: Frame[] = [];

  /** Stores the pending frame, and returns the screen that it leaves behind. */
  const store = (pending: Pending, next: Uint32Array): Uint32Array | undefined => {
    // Some viewers size or colour their canvas by the first frame, so that one is whole.
    const changed =
      frames.length === 0
        ? { left: 0, top: 0, width, height }
        : changes(animation, pending.under, pending.screen);
    const { area, disposal, left } = chooseDisposal(animation, pending, next, {
      changed: changed ?? DOT,
      mayRestore: frames.length > 0,
    });
    const indexed = spell(cut(pending.under, animation, area), cut(pending.screen, animation, area), level);
    if (!indexed) return undefined;
    // Viewers other than browsers clear to transparent only if the frame has a transparent index.
    const transparentIndex =
      indexed.transparentIndex ?? (isTransparent ? spareIndex(indexed.pixels) : undefined);
    const isStill = animation.frames.length === 1;
    frames.push({
      ...pending.frame,
      ...area,
      ...indexed,
      transparentIndex,
      disposal: isStill ? 'unspecified' : disposal,
    });
    return left;
  };

  let pending: Pending | undefined;
  for (const [screen, frame] of screensOf(animation)) {
    if (
      pending &&
      level > 1 &&
      !keepsEmpty &&
      canMerge(pending.frame, frame) &&
      !changes(animation, pending.screen, screen)
    ) {
      pending.frame = { ...pending.frame, delayCs: pending.frame.delayCs + frame.delayCs };
      continue;
    }
    const under = pending ? store(pending, screen) : new Uint32Array(screen.length);
    if (!under) return undefined;
    pending = { frame, under, screen: screen.slice() };
  }
  return pending && store(pending, pending.screen) ? { ...animation, frames } : undefined;
}

/** Whether one frame can take over the time of the next. Browsers stretch delays under 2, so those don't add. */
export function canMerge(first: Frame, second: Frame): boolean {
  const isPlain = second.extensions.length === 0 && !first.userInput && !second.userInput;
  const isHonoured = Math.min(first.delayCs, second.delayCs) >= SHORTEST_DELAY_CS;
  return isPlain && isHonoured && first.delayCs + second.delayCs <= LONGEST_DELAY_CS;
}

function changes(size: Size, before: Uint32Array, after: Uint32Array): Rectangle | undefined {
  return boundsWhere(size, (at) => before[at] !== after[at]);
}

/** Only a disposal can make a pixel transparent again. Otherwise, the best leaves the least to redraw. */
function chooseDisposal(
  size: Size,
  { under, screen }: Pending,
  next: Uint32Array,
  { changed, mayRestore }: { changed: Rectangle; mayRestore: boolean },
): { area: Rectangle; disposal: Disposal; left: Uint32Array } {
  const mustClear = (left: Uint32Array): Rectangle | undefined =>
    next.includes(0) ? boundsWhere(size, (at) => next[at] === 0 && left[at] !== 0) : undefined;
  const toClear = mustClear(screen);
  const area = toClear ? unionOf(changed, toClear) : changed;
  const left = toClear ? screen.slice() : screen;
  if (toClear) clearArea(left, size, area);
  if (mayRestore && !mustClear(under) && countChanges(under, next) < countChanges(left, next) * 0.9) {
    return { area: changed, disposal: 'previous', left: under };
  }
  return { area, disposal: toClear ? 'background' : 'keep', left };
}

function countChanges(before: Uint32Array, after: Uint32Array): number {
  let count = 0;
  for (let at = 0; at < before.length; at++) if (before[at] !== after[at]) count++;
  return count;
}

function cut(screen: Uint32Array, { width }: Size, area: Rectangle): Uint32Array {
  const words = new Uint32Array(area.width * area.height);
  for (let y = 0; y < area.height; y++) {
    const from = (area.top + y) * width + area.left;
    words.set(screen.subarray(from, from + area.width), y * area.width);
  }
  return words;
}

/** Pixels that turn `under` into `wanted`, in whichever of the level's spellings packs smallest. */
function spell(under: Uint32Array, wanted: Uint32Array, level: number): Indexed | undefined {
  const plain = indexExactly(wanted);
  if (level === 1 && plain) return plain;

  // The colours that must be drawn come first; those already on the screen take any room that is left.
  const colours = new ColourSet();
  const transparent = colours.add(0);
  const sparse = new Uint8Array(wanted.length).fill(transparent);
  for (let at = 0; at < wanted.length; at++) {
    if (wanted[at] === under[at]) continue;
    const index = colours.add(wanted[at]);
    if (index < 0) return plain;
    sparse[at] = index;
  }
  if (plain && !sparse.includes(transparent)) return plain;
  const coloured = new Uint8Array(wanted.length);
  for (let at = 0; at < wanted.length; at++) coloured[at] = Math.max(transparent, colours.add(wanted[at]));

  const spellings = [spellForLzw(sparse, coloured), sparse];
  if (level > 2) spellings.push(spellForLzw(coloured, sparse), spellInRuns(coloured, sparse));
  const table = colours.toTable();
  const candidates = [...(plain ? [plain] : []), ...spellings.map((pixels) => ({ pixels, ...table }))];
  const sizes = candidates.map(({ pixels }) => encodeLzw(pixels, minCodeSizeFor(pixels)).length);
  return candidates[sizes.indexOf(Math.min(...sizes))];
}
