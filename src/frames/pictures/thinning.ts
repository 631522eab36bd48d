// Chooses which pictures of a sequence are shown, when they come faster than the GIF may.
import type { Filters } from '../../spec/types.ts';
import { MIN_DELAY_SECONDS } from '../types.ts';

const EPSILON = 1e-6;

/**
 * Gives each picture's time on screen after slowdown, which is 0 if it is dropped. The total is kept.
 * Pictures are gathered until a tick of the frame rate has passed, and the longest stands for them all,
 * so pictures that are slow enough keep their own times exactly.
 */
export function thin(delaysSeconds: readonly number[], { fps, slowdown }: Filters): number[] {
  const tickSeconds = Math.max(MIN_DELAY_SECONDS, fps === 'original' ? 0 : slowdown / fps);
  const ticksBy = (seconds: number): number => Math.floor(seconds / tickSeconds + EPSILON);
  const durations = delaysSeconds.map(() => 0);
  let [startSeconds, gatheredSeconds] = [0, 0];
  let longest: number | undefined;
  let lastShown: number | undefined;
  for (const [index, delay] of delaysSeconds.entries()) {
    gatheredSeconds += delay * slowdown;
    if (longest === undefined || delay > delaysSeconds[longest]) longest = index;
    const isDue =
      index === durations.length - 1 || ticksBy(startSeconds + gatheredSeconds) > ticksBy(startSeconds);
    if (!isDue || gatheredSeconds < MIN_DELAY_SECONDS - EPSILON) continue;
    durations[longest] = Math.max(gatheredSeconds, MIN_DELAY_SECONDS);
    startSeconds += gatheredSeconds;
    [lastShown, longest, gatheredSeconds] = [longest, undefined, 0];
  }
  if (lastShown !== undefined) durations[lastShown] += gatheredSeconds;
  else durations[0] = MIN_DELAY_SECONDS;
  return durations;
}
