// A scene is what the encoder is given: the source's frames in full colour and in playing order, with captions and
// overlays drawn on each as it is read.
import type { FileTracker } from '../cache/file-tracker.ts';
import type { FrameReader } from '../encode/types.ts';
import type { Footage } from '../frames/types.ts';
import type { Artwork } from '../overlay/types.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { Caption, RenderableSettings } from '../spec/types.ts';
import { openFrames } from './frame-cache.ts';
import {
  delaysOf,
  inPlayingOrder,
  splitLongFrames,
  type TimelineFrame,
  timelineOfFootage,
  totalSeconds,
} from './timeline.ts';

export interface Scene {
  readonly footage: Footage;
  readonly artwork: Artwork;
  readonly timeline: readonly TimelineFrame[];
  /** Reads the frames of this timeline: the scene's own, or a thinned one. */
  reader(timeline: readonly TimelineFrame[]): FrameReader;
  close(): void;
}

const NO_ARTWORK: Artwork = { colours: [], captions: [], draw() {} };

/** The caller closes the scene. */
export async function openScene(
  settings: RenderableSettings,
  context: RenderContext,
  tracker: FileTracker,
): Promise<Scene> {
  const { captions, overlays, subtitles, playback } = settings;
  const hasArtwork = captions.length + overlays.length > 0 || subtitles !== undefined;
  const opening = openFrames(settings, context, tracker);
  // The canvas library loads while ffmpeg works. A failure to load is thrown where the module is awaited.
  const drawing = hasArtwork ? import('../overlay/artwork.ts') : undefined;
  drawing?.catch(() => {});
  const frames = await opening;
  try {
    const { footage } = frames;
    const { width, height, hasAlpha } = footage;
    const subtitleCaptions = await readSubtitles(settings, footage, context);
    const forward = timelineOfFootage(footage.durationsSeconds);
    const request = { ...settings, width, height, durationSeconds: totalSeconds(forward), subtitleCaptions };
    const artwork = drawing ? await (await drawing).prepareArtwork(request, context) : NO_ARTWORK;
    // A video at a chosen rate keeps exactly the frames of that rate.
    const hasOwnTiming = settings.filters.fps === 'original' || settings.source.kind === 'images';
    const layers = [...overlays, ...captions, ...(subtitleCaptions ?? [])];
    return {
      footage,
      artwork,
      timeline: inPlayingOrder(hasOwnTiming ? splitLongFrames(forward, layers) : forward, playback),
      reader: (timeline) => ({
        width,
        height,
        hasAlpha,
        delaysCs: delaysOf(timeline, playback),
        read(position, rgba, emphasis) {
          frames.read(timeline[position].index, rgba);
          artwork.draw(rgba, emphasis, timeline[position].seconds);
        },
      }),
      close: frames.close,
    };
  } catch (thrown) {
    frames.close();
    throw thrown;
  }
}

async function readSubtitles(
  { subtitles }: RenderableSettings,
  footage: Footage,
  context: RenderContext,
): Promise<Caption[] | undefined> {
  if (!subtitles) return undefined;
  const { subtitleCaptions } = await import('../frames/subtitles/captions.ts');
  return subtitleCaptions(subtitles, footage, context);
}
