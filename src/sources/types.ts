// What every kind of source implements. Nothing else knows which kind it has.

import type { Sizing } from '../composition/geometry.ts';
import type { Range } from '../composition/time.ts';
import type { ClipTiming, Sequence, Source, SourceFacts } from '../composition/types.ts';
import type { Standby } from '../media/ffmpeg/standby.ts';
import type { FileType } from '../spec/files/inputs.ts';
import type { OutputKeys } from '../spec/keys/output.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { ClipKeys, SpecKeys } from '../spec/schema.ts';
import type { Diagnostic } from '../system/diagnostic.ts';
import type { Rgb } from '../system/graphics/colour.ts';
import type { Size } from '../system/graphics/geometry.ts';
import type { KeyPath, Wording } from '../system/wording.ts';

/** The part that reading a spec needs. It loads quickly; the `Decoder` is loaded only to make frames. */
export interface SourceKind<S extends Source = Source> {
  /** The table that gives this source. Its decoder names keys as if that table had given it. */
  readonly table: keyof SpecKeys;
  /** Tables that mean nothing without it. */
  readonly dependants: readonly (keyof SpecKeys)[];
  /** Artwork keeps its own size unless the spec gives one, and may have few colours on purpose. */
  readonly isArtwork: boolean;
  /** Text is laid out anew at each size, so it does not keep its place exactly. A variant's shape must not cut it. */
  readonly isText?: boolean;
  /** How to make its picture square. */
  readonly squareRemedy: Wording;
  /** For a picture that is all of this kind. They replace the site's defaults, which are meant for video. */
  readonly outputDefaults?: OutputKeys;
  /** From its own table. Undefined if the spec has no such source. */
  resolve?(keys: SpecKeys, diagnostics: Diagnostic[]): Resolved<S> | undefined;
  /** For a kind that a clip can name. */
  readonly inClip?: {
    /** The type of the clip's `file`. Missing for a kind that has neither a file nor a shape of its own. */
    readonly fileType?: FileType;
    /** Where its decoder looks for that file. */
    readonly fileKey?: KeyPath;
    /** The files in the kind's own table that such a clip uses too. */
    readonly sharedFileKeys?: readonly KeyPath[];
    /** For the keys that the clip leaves out. */
    defaults?(spec: SpecKeys): ClipKeys;
    /** `range` is the part that the clip plays. */
    resolve(keys: ClipKeys, range: Range, spec: SpecKeys): Resolved<S>['source'];
  };
  /** From the spec's own `fps`, and the one that it would otherwise inherit. */
  frameRate(own: Sequence['fps'] | undefined, inherited: Sequence['fps']): Sequence['fps'];
  load(): Promise<Decoder<S>>;
}

/** What a table says of its source. */
export interface Resolved<S> {
  readonly source: Omit<S, keyof Source>;
  /** The part that plays, and from whose start clips count. Missing means all of it. */
  readonly range?: Range;
  /** What is done to its picture. */
  readonly picture?: Pick<ClipKeys, 'skip_idle'>;
}

export interface Decoder<S extends Source = Source> {
  describe(request: DecodeRequest<S>, context: SourceContext): Promise<SourceFacts>;
  /** Gives the sink each frame of each clip in turn, at the finished size. */
  decode(request: DecodeRequest<S>, sink: PixelSink, context: SourceContext): Promise<Footage>;
}

/** Everything that a source's frames depend on, apart from its files. The sequence has only this source's clips. */
export interface DecodeRequest<S extends Source = Source> {
  readonly source: S;
  readonly sequence: Sequence;
  readonly canvas: Sizing;
}

/** Takes one RGBA frame, whose memory may be reused once it returns. */
export type PixelSink = (rgba: Uint8Array) => void;

export interface SourceContext extends RenderContext {
  /**
   * Lets a caller that describes a video and then decodes it use one ffmpeg for both. The caller must stop it in
   * the end, since decoding may fail before it is reached.
   */
  readonly standby?: Standby;
}

/** Describes the frames that a source gave. Plain JSON, since it is cached beside them. */
export interface Footage extends Size {
  /** False promises that every pixel is opaque. */
  readonly hasAlpha: boolean;
  readonly facts: SourceFacts;
  readonly clips: readonly ClipTiming[];
  /** Colours that it was drawn in, which the palette should hold exactly. */
  readonly colours?: readonly Rgb[];
}
