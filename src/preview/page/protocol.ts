// What the server tells the page.

import type { Geometry } from '../../frames/geometry.ts';
import type { GifReport } from '../../render/report.ts';
import type { Filters } from '../../spec/types.ts';
import type { Diagnostic } from '../../system/diagnostic.ts';
import type { Box } from '../../system/geometry.ts';

/** `waiting`: its video is still arriving. `stale`: it is left alone until its spec is saved. */
export type GifState = 'queued' | 'waiting' | 'building' | 'ready' | 'kept' | 'stale' | 'failed';

export interface GifSummary {
  readonly slug: string;
  readonly state: GifState;
  /** From 0 to 1, while it is building. */
  readonly progress: number;
  /** The file in output/, if there is one. */
  readonly built?: Edition;
  readonly hasDraft: boolean;
  readonly warnings: number;
  /** Changes whenever its `GifDetail` does. */
  readonly revision: number;
}

/** One state of a GIF's bytes. */
export interface Edition {
  readonly version: string;
  readonly bytes: number;
}

export interface GifDetail extends GifSummary {
  readonly diagnostics: readonly Diagnostic[];
  readonly reasons: readonly string[];
  readonly buildSeconds?: number;
  readonly report?: GifReport;
  readonly draft?: Edition & { readonly timeline: Timeline };
  readonly previous?: Edition;
}

export interface ProjectState {
  readonly title: string;
  /** About `site.toml`, or the project as a whole. */
  readonly diagnostics: readonly Diagnostic[];
  /** From the last time that the site was generated. */
  readonly siteDiagnostics: readonly Diagnostic[];
  /** Changes whenever the site may have. */
  readonly siteRevision: number;
  /** The spec that was saved last, and a count that tells one save from the next. */
  readonly edited?: { readonly slug: string; readonly saves: number };
}

/** A message of `/api/events`. The first one on a connection is whole; the others hold what changed. */
export interface Update {
  readonly isWhole: boolean;
  readonly project: ProjectState;
  readonly gifs: readonly GifSummary[];
  readonly removed: readonly string[];
}

/** Seconds of the GIF as it plays. */
export interface Stretch {
  readonly fromSeconds: number;
  readonly toSeconds: number;
}

/** One full-colour frame. */
export interface Moment extends Stretch {
  /** The time that a caption's `from` and `to` count. */
  readonly captionSeconds: number;
  /** The position in the video, if the source is one. */
  readonly videoSeconds?: number;
}

/** Something that shows more than once, as in a boomerang, has several stretches. */
export interface Track {
  readonly label: string;
  readonly stretches: readonly Stretch[];
}

export interface Timeline {
  /** Of the full-colour frames, whose pixels `placement` counts. */
  readonly width: number;
  readonly height: number;
  readonly moments: readonly Moment[];
  readonly clips: readonly Track[];
  readonly captions: readonly Track[];
}

/** How an uncropped frame becomes the GIF's picture. It comes in the `Framing` header of `/api/still`. */
export interface Framing extends Geometry, Pick<Filters, 'rotateDegrees' | 'flip'> {
  readonly width: number;
  readonly height: number;
  readonly displayWidth: number;
  readonly crop: Box;
}
