// Between a caption's `from` and `to` and the frames on which it shows.
import type { TimeRange } from '../../../spec/types.ts';
import { EPSILON_SECONDS, isShowing } from '../../intervals.ts';
import type { FrameTime } from '../protocol.ts';

/** The first and last frames of a caption, both included, as indexes into `forwardFrames`. */
export interface FrameRange {
  readonly first: number;
  readonly last: number;
}

/** Each frame once, in the order that caption times count. A reversed GIF or a boomerang plays them in another. */
export function forwardFrames(moments: readonly FrameTime[]): FrameTime[] {
  const firstPlayed = new Map(moments.toReversed().map((moment) => [moment.captionSeconds, moment]));
  return [...firstPlayed.values()].sort((a, b) => a.captionSeconds - b.captionSeconds);
}

/** A caption that shows on no frame is given the nearest one, so that it can still be reached. */
export function framesOf(range: TimeRange, frames: readonly FrameTime[]): FrameRange {
  const shows = ({ captionSeconds }: FrameTime): boolean => isShowing(range, captionSeconds);
  const first = frames.findIndex(shows);
  if (first >= 0) return { first, last: frames.findLastIndex(shows) };
  const nearest = Math.max(
    0,
    frames.findLastIndex(({ captionSeconds }) => captionSeconds <= range.fromSeconds),
  );
  return { first: nearest, last: nearest };
}

/** The `from` that starts a caption on this frame. */
export function fromSecondsOf(frames: readonly FrameTime[], index: number): number {
  return shortDecimalBetween(
    frames[index - 1]?.captionSeconds ?? -1,
    frames[index].captionSeconds + EPSILON_SECONDS / 2,
  );
}

/** The `to` that ends a caption as this frame ends. Both ends of a caption count, so it is just short of the next frame. */
export function toSecondsOf(frames: readonly FrameTime[], index: number): number {
  const { captionSeconds, fromSeconds, toSeconds } = frames[index];
  const next = frames[index + 1]?.captionSeconds;
  if (next === undefined) return Number((captionSeconds + toSeconds - fromSeconds).toFixed(2));
  return shortDecimalBetween(captionSeconds - 2 * EPSILON_SECONDS, next - 2 * EPSILON_SECONDS);
}

/** The largest number above `low` and not above `high` that has two decimals, or more if there is none. */
function shortDecimalBetween(low: number, high: number): number {
  const choices = [100, 1000, 10_000].map((unit) => Math.floor(high * unit) / unit);
  return choices.find((choice) => choice > low + EPSILON_SECONDS) ?? high;
}
