// Records how long each decoded frame shows, and which part of the video it came from.
import type { Span } from '../time-map.ts';
import type { Footage } from '../types.ts';
import type { Cut } from './cuts.ts';

export class CutTimer {
  readonly #cuts: readonly Cut[];
  readonly #durationsSeconds: number[] = [];
  /** One for each cut so far. */
  readonly #spans: Span[] = [];
  #clockSeconds = 0;

  constructor(cuts: readonly Cut[]) {
    this.#cuts = cuts;
  }

  get frameCount(): number {
    return this.#durationsSeconds.length;
  }

  /** How much of the GIF has been decoded. */
  get clockSeconds(): number {
    return this.#clockSeconds;
  }

  add(clip: number, durationSeconds: number): void {
    const startSeconds = this.#spans[clip]?.startSeconds ?? this.#clockSeconds;
    this.#durationsSeconds.push(durationSeconds);
    this.#clockSeconds += durationSeconds;
    this.#spans[clip] = {
      clip,
      sourceStartSeconds: this.#cuts[clip].startSeconds,
      sourceEndSeconds: this.#cuts[clip].endSeconds,
      startSeconds,
      endSeconds: this.#clockSeconds,
    };
  }

  finish(): Pick<Footage, 'durationsSeconds' | 'timeMap'> {
    return { durationsSeconds: this.#durationsSeconds, timeMap: this.#spans };
  }
}
