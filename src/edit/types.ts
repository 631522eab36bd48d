// A GIF in the form that edits work on: every frame whole, on the screen, and with a palette of its own.

import type { ExtensionBlock, ImageBlock } from '../gif/types.ts';
import type { CompressedImage } from '../gif/write.ts';
import type { Rgb } from '../system/colour.ts';
import type { Size } from '../system/geometry.ts';

export interface Frame extends Omit<ImageBlock, 'decodedPixels' | 'byteLength' | 'dataByteLength'> {
  readonly palette: Uint8Array;
  /** The comments, name and other extensions that come before it. */
  readonly extensions: readonly ExtensionBlock[];
  /** Its pixels as the lossy encoder packed them, which packing again would not match. */
  readonly packed?: Pick<CompressedImage, 'minCodeSize' | 'data'>;
}

export interface Animation extends Size {
  readonly frames: readonly Frame[];
  readonly loopCount?: number;
  readonly background?: Rgb;
  readonly aspectRatio?: number;
  /** The extensions after the last frame. */
  readonly trailing: readonly ExtensionBlock[];
}

export type Warn = (message: string, remedy?: string) => void;
