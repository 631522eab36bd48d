// A spec's finished frames in full colour: its source, with everything drawn on, in playing order.
import type { FrameReader } from '../encode/types.ts';
import { renderFootage } from '../frames/footage.ts';
import type { Footage } from '../frames/types.ts';
import type { Artwork } from '../overlay/types.ts';
import type { RenderContext } from '../spec/context.ts';
import type { Picture, Source } from '../spec/types.ts';
import { type Diagnostic, UserError } from '../system/diagnostic.ts';
import { digest } from '../system/digest.ts';
import type { Fingerprints } from './fingerprints.ts';
import { cacheFrames, openCachedFrames, type StoredFrames } from './frame-cache.ts';
import {
  changesTo,
  ENCODER_VERSION,
  fingerprintTable,
  pathsIn,
  sourcePaths,
  type TextTable,
} from './manifest.ts';
import { type Beat, beatsOf, delaysOf, inPlayingOrder, splitHeld, totalSeconds } from './timeline.ts';

export interface Scene {
  readonly footage: Footage;
  readonly artwork: Artwork;
  readonly beats: readonly Beat[];
  /** Reads these beats, which may be fewer than the scene's. */
  reader(beats: readonly Beat[]): FrameReader;
  close(): void;
}

const NO_ARTWORK: Artwork = { colours: [], captions: [], draw() {} };

export async function openScene(
  picture: Picture & { readonly source: Source },
  context: RenderContext,
  fingerprints: Fingerprints,
): Promise<Scene> {
  const isDrawnOn = picture.captions.length + picture.overlays.length > 0 || picture.subtitles !== undefined;
  const opening = openFrames(picture, context, fingerprints);
  // The canvas loads while ffmpeg works.
  const drawing = isDrawnOn ? import('../overlay/artwork.ts') : undefined;
  drawing?.catch(() => {});
  const frames = await opening;
  try {
    const { footage } = frames;
    const { width, height, hasAlpha, durationsSeconds } = footage;
    const subtitleCaptions =
      picture.subtitles &&
      (await (
        await import('../frames/subtitles/captions.ts')
      ).subtitleCaptions(picture.subtitles, footage, context));
    const forward = beatsOf(durationsSeconds);
    const durationSeconds = totalSeconds(forward);
    // A video at a chosen rate keeps exactly those frames.
    const hasOwnTiming = picture.filters.fps === 'original' || picture.source.kind === 'images';
    const layers = [...picture.overlays, ...picture.captions, ...(subtitleCaptions ?? [])];
    const request = { ...picture, width, height, durationSeconds, subtitleCaptions };
    const artwork = drawing ? await (await drawing).prepareArtwork(request, context) : NO_ARTWORK;
    return {
      footage,
      artwork,
      beats: inPlayingOrder(hasOwnTiming ? splitHeld(forward, layers) : forward, picture.playback),
      reader: (beats) => ({
        width,
        height,
        hasAlpha,
        delaysCs: delaysOf(beats, picture.playback),
        read(position, rgba, emphasis) {
          frames.read(beats[position].index, rgba);
          artwork.draw(rgba, emphasis, beats[position].seconds);
        },
      }),
      close: frames.close,
    };
  } catch (thrown) {
    frames.close();
    throw thrown;
  }
}

/** Throws if any of these files is no longer as it was, since what was made from them cannot be trusted. */
export function checkUnchanged(
  table: TextTable,
  { project }: Pick<RenderContext, 'project'>,
  fingerprints: Fingerprints,
): void {
  const [change] = changesTo(table, project, fingerprints);
  if (change) throw new UserError(`${change} during the build`, { remedy: 'Build again once it is whole.' });
}

async function openFrames(
  picture: Picture & { readonly source: Source },
  context: RenderContext,
  fingerprints: Fingerprints,
): Promise<StoredFrames> {
  const { project } = context;
  const { source, filters } = picture;
  const inputs = fingerprintTable(project, sourcePaths(picture, context.files), fingerprints);
  const key = digest(JSON.stringify([ENCODER_VERSION, source, filters, inputs]));

  let frames = openCachedFrames(project, key);
  if (frames && changesTo(frames.discovered, project, fingerprints).length > 0) {
    frames.close();
    frames = undefined;
  }
  frames ??= await cacheFrames(project, key, async (sink) => {
    const warnings: Diagnostic[] = [];
    const discovered = new Set<string>();
    const footage = await renderFootage(source, filters, sink, {
      ...context,
      warn: (diagnostic) => warnings.push(diagnostic),
      dependOn: (path) => discovered.add(path),
    });
    checkUnchanged(inputs, context, fingerprints);
    return { footage, warnings, discovered: fingerprintTable(project, discovered, fingerprints) };
  });
  for (const diagnostic of frames.warnings) context.warn(diagnostic);
  for (const path of pathsIn(project, frames.discovered, fingerprints)) context.dependOn(path);
  return frames;
}
