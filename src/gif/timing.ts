// How long frames show and how often a GIF plays, as browsers have it.

/** The shortest delay that browsers honour. */
export const MIN_DELAY_CS = 2;
/** The longest that the format can store. */
export const MAX_DELAY_CS = 0xffff;

/** Browsers play a delay of 0 or 1 as 10. */
export function playedDelayCs(delayCs: number): number {
  return delayCs < MIN_DELAY_CS ? 10 : delayCs;
}

/** How many times a GIF plays. A loop count is the number of repeats after the first play. */
export function playsOf(loopCount: number | undefined): number | 'forever' {
  return loopCount === 0 ? 'forever' : (loopCount ?? 0) + 1;
}
