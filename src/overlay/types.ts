import type { Rgb } from '../system/colour.ts';
import type { Size } from '../system/geometry.ts';

/** Everything that is drawn over a spec's frames, ready to apply. */
export interface Artwork {
  /**
   * Draws what shows at this time onto a frame, and sets `emphasis` (one byte a pixel, zero on entry)
   * to how much of each pixel is lettering or line work, which the encoder keeps crisp.
   */
  draw(rgba: Uint8Array, emphasis: Uint8Array, seconds: number): void;
  /** The colours that the palette needs for it: up to six for each pair of fill and stroke. */
  readonly colours: readonly Rgb[];
  readonly captions: readonly PlacedCaption[];
  /** For frames that are to be scaled down: what to draw `before` that, and the captions to draw `after` it. */
  forScalingTo(size: Size): Promise<{ before: Drawing; after: Drawing }>;
}

export type Drawing = Pick<Artwork, 'draw' | 'captions'>;

/** The size and position that a caption was given. */
export interface PlacedCaption {
  readonly text: string;
  readonly size: number;
  readonly x: number;
  readonly y: number;
  readonly fromSeconds: number;
  readonly toSeconds: number;
}
