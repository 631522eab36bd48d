// Which frames play, in what order, and for how long.
import { LONGEST_DELAY_CS, SHORTEST_DELAY_CS } from '../gif/timing.ts';
import type { Playback, TimeRange } from '../spec/types.ts';

export interface TimelineFrame {
  /** Which frame of the footage it shows. */
  readonly index: number;
  /** Its time in the footage, played forwards. This decides which captions and overlays are drawn on it. */
  readonly seconds: number;
  readonly durationSeconds: number;
}

/** A caption that starts or ends during a frame longer than this would be visibly late. */
const LONG_FRAME_SECONDS = 0.25;
const SCROLL_STEP_SECONDS = 0.05;
/** A caption's time includes its end, so a frame that starts exactly there is moved just past it. */
const NUDGE_SECONDS = 1e-4;

export function timelineOfFootage(durationsSeconds: readonly number[]): TimelineFrame[] {
  let clockSeconds = 0;
  return durationsSeconds.map((durationSeconds, index) => {
    clockSeconds += durationSeconds;
    return { index, seconds: clockSeconds - durationSeconds, durationSeconds };
  });
}

/** Splits long frames wherever something drawn on them appears, moves or goes. */
export function splitLongFrames(
  timeline: readonly TimelineFrame[],
  layers: readonly (TimeRange & { scroll?: boolean })[],
): TimelineFrame[] {
  const endSeconds = totalSeconds(timeline);
  const edges = layers.flatMap(({ fromSeconds, toSeconds = endSeconds, scroll }) => {
    const steps = scroll
      ? Math.ceil((Math.min(toSeconds, endSeconds) - fromSeconds) / SCROLL_STEP_SECONDS)
      : 1;
    return [
      ...Array.from({ length: steps }, (_, step) => fromSeconds + step * SCROLL_STEP_SECONDS),
      toSeconds,
    ];
  });
  edges.sort((a, b) => a - b);
  const minSeconds = SHORTEST_DELAY_CS / 100;
  return timeline.flatMap((frame) => {
    if (frame.durationSeconds <= LONG_FRAME_SECONDS) return frame;
    const end = frame.seconds + frame.durationSeconds;
    const starts = [frame.seconds];
    for (const edge of edges)
      if (edge >= starts[starts.length - 1] + minSeconds && edge <= end - minSeconds) starts.push(edge);
    return starts.map((start, at) => ({
      index: frame.index,
      seconds: start + NUDGE_SECONDS,
      durationSeconds: (starts[at + 1] ?? end) - start,
    }));
  });
}

export function inPlayingOrder(
  forward: readonly TimelineFrame[],
  { direction }: Playback,
): readonly TimelineFrame[] {
  if (direction === 'reverse') return forward.toReversed();
  // The two ends are not repeated, or the GIF would stutter as it turns.
  return direction === 'boomerang' ? [...forward, ...forward.slice(1, -1).reverse()] : forward;
}

/** Keeps evenly spaced frames. Each takes over the time of those dropped after it. */
export function thinTimeline(timeline: readonly TimelineFrame[], count: number): readonly TimelineFrame[] {
  if (count >= timeline.length) return timeline;
  const startOf = (kept: number): number => Math.floor((kept * timeline.length) / count);
  return Array.from({ length: count }, (_, kept) => {
    const group = timeline.slice(startOf(kept), startOf(kept + 1));
    return { ...group[0], durationSeconds: totalSeconds(group) };
  });
}

export function totalSeconds(timeline: readonly TimelineFrame[]): number {
  return timeline.reduce((sum, frame) => sum + frame.durationSeconds, 0);
}

/** Each delay carries the rounding remainder of those before it, so the total is right. */
export function delaysOf(timeline: readonly TimelineFrame[], { holdSeconds }: Playback): number[] {
  let clockSeconds = 0;
  let clockCs = 0;
  return timeline.map(({ durationSeconds }, position) => {
    clockSeconds += durationSeconds + (position === timeline.length - 1 ? holdSeconds : 0);
    const delayCs = Math.max(SHORTEST_DELAY_CS, Math.round(clockSeconds * 100 + 1e-6) - clockCs);
    clockCs += delayCs;
    return Math.min(LONGEST_DELAY_CS, delayCs);
  });
}
