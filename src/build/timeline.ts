// Which frames play, in what order, and for how long.
import { LONGEST_DELAY_CS, SHORTEST_DELAY_CS } from '../gif/timing.ts';
import type { Playback, Showing } from '../spec/types.ts';

export interface Beat {
  /** The frame of the footage, and its time there, which decides what is drawn on it. */
  readonly index: number;
  readonly seconds: number;
  readonly durationSeconds: number;
}

/** A frame longer than this is a held picture, which captions should not have to wait out. */
const HELD_SECONDS = 0.25;
const SCROLL_STEP_SECONDS = 0.05;
/** Puts a beat that starts exactly where a caption ends after that end. */
const NUDGE_SECONDS = 1e-4;

export function beatsOf(durationsSeconds: readonly number[]): Beat[] {
  let clockSeconds = 0;
  return durationsSeconds.map((durationSeconds, index) => {
    clockSeconds += durationSeconds;
    return { index, seconds: clockSeconds - durationSeconds, durationSeconds };
  });
}

/** Divides held pictures wherever something drawn on them appears, moves or goes. */
export function splitHeld(
  beats: readonly Beat[],
  layers: readonly (Showing & { scroll?: boolean })[],
): Beat[] {
  const endSeconds = totalSeconds(beats);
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
  const least = SHORTEST_DELAY_CS / 100;
  return beats.flatMap((beat) => {
    if (beat.durationSeconds <= HELD_SECONDS) return beat;
    const end = beat.seconds + beat.durationSeconds;
    const starts = [beat.seconds];
    for (const edge of edges)
      if (edge >= starts[starts.length - 1] + least && edge <= end - least) starts.push(edge);
    return starts.map((start, at) => ({
      index: beat.index,
      seconds: start + NUDGE_SECONDS,
      durationSeconds: (starts[at + 1] ?? end) - start,
    }));
  });
}

export function inPlayingOrder(forward: readonly Beat[], { direction }: Playback): readonly Beat[] {
  if (direction === 'reverse') return forward.toReversed();
  // The two ends are not repeated, or the GIF would stutter as it turns.
  return direction === 'boomerang' ? [...forward, ...forward.slice(1, -1).reverse()] : forward;
}

/** Keeps evenly spaced beats, each lasting for those dropped after it. */
export function thinBeats(beats: readonly Beat[], count: number): readonly Beat[] {
  if (count >= beats.length) return beats;
  const startOf = (kept: number): number => Math.floor((kept * beats.length) / count);
  return Array.from({ length: count }, (_, kept) => {
    const group = beats.slice(startOf(kept), startOf(kept + 1));
    return { ...group[0], durationSeconds: totalSeconds(group) };
  });
}

export function totalSeconds(beats: readonly Beat[]): number {
  return beats.reduce((sum, beat) => sum + beat.durationSeconds, 0);
}

/** Each delay carries the rounding remainder of those before it, so the total is right. */
export function delaysOf(beats: readonly Beat[], { holdSeconds }: Playback): number[] {
  let clockSeconds = 0;
  let clockCs = 0;
  return beats.map(({ durationSeconds }, position) => {
    clockSeconds += durationSeconds + (position === beats.length - 1 ? holdSeconds : 0);
    const delayCs = Math.max(SHORTEST_DELAY_CS, Math.round(clockSeconds * 100 + 1e-6) - clockCs);
    clockCs += delayCs;
    return Math.min(LONGEST_DELAY_CS, delayCs);
  });
}
