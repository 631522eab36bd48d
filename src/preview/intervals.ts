// When things show in a GIF's playing order. The server and the page both use it, so their timelines agree.
import type { TimeRange } from '../spec/types.ts';
import type { FrameTime, Interval } from './page/protocol.ts';

/** Allows for floating-point error in sums of frame durations. */
export const EPSILON_SECONDS = 1e-6;

export function isShowing({ fromSeconds, toSeconds = Infinity }: TimeRange, captionSeconds: number): boolean {
  return captionSeconds >= fromSeconds - EPSILON_SECONDS && captionSeconds <= toSeconds + EPSILON_SECONDS;
}

export function intervalsWhere(
  moments: readonly FrameTime[],
  isShown: (captionSeconds: number) => boolean,
): Interval[] {
  const stretches: { fromSeconds: number; toSeconds: number }[] = [];
  for (const { fromSeconds, toSeconds, captionSeconds } of moments) {
    if (!isShown(captionSeconds)) continue;
    const last = stretches.at(-1);
    if (last?.toSeconds === fromSeconds) last.toSeconds = toSeconds;
    else stretches.push({ fromSeconds, toSeconds });
  }
  return stretches;
}
