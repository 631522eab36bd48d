// The facts of a rendered GIF, and advice that follows from them. The preview's page imports this file too.
import type { PlacedCaption } from '../overlay/types.ts';

/** The facts of a built GIF. */
export interface GifReport {
  readonly bytes: number;
  readonly maxBytes: number | undefined;
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly durationSeconds: number;
  /** The global palette, as `#rrggbb`. */
  readonly palette: readonly string[];
  readonly loss: number;
  /** What `shrink` gave up, such as `width 480 → 360`. */
  readonly gaveWay: readonly string[];
  readonly captions: readonly PlacedCaption[];
}

export type Stage = 'decoding' | 'encoding';

const HEAVY_LOSS = 250;

/** What to tell someone whose GIF met its limit only by looking bad. */
export function lossAdvice({ maxBytes, loss }: GifReport): string | undefined {
  if (maxBytes === undefined || loss <= HEAVY_LOSS) return undefined;
  return "that much loss shows: a lower fps or width would look better, or try shrink = ['fps', 'width']";
}
