// Finds frames that exactly repeat the one before, as a slow video's do at a higher frame rate. They need no coding.
import { MAX_DELAY_CS } from '../gif/timing.ts';
import { sum } from '../system/numbers.ts';
import type { FrameWindow } from './clip.ts';
import { platform } from './platform/node.ts';

export class RepeatFinder {
  /** The indexes of the frames so far that are not repeats. */
  readonly kept: number[] = [];
  readonly #delaysCs: readonly number[];
  /** How long the last kept frame is shown, with its repeats. */
  #shownCs = 0;

  constructor(delaysCs: readonly number[]) {
    this.#delaysCs = delaysCs;
  }

  /** Must be called for each frame in turn. */
  isRepeat(index: number, frames: FrameWindow): boolean {
    this.#shownCs += this.#delaysCs[index];
    if (index > 0 && this.#shownCs <= MAX_DELAY_CS) {
      const [before, now] = [frames.get(index - 1), frames.get(index)];
      if (platform.isSame(before.pixels, now.pixels) && platform.isSame(before.emphasis, now.emphasis))
        return true;
    }
    this.kept.push(index);
    this.#shownCs = this.#delaysCs[index];
    return false;
  }

  /** Given a number for every frame, returns for each kept frame its own plus those of its repeats. */
  totals(values: readonly number[]): number[] {
    return this.kept.map((index, at) => sum(values.slice(index, this.kept[at + 1])));
  }
}
