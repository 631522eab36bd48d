// Prepares what later stages need while ffmpeg starts. Anything that fails here will fail again when it is needed.
import type { FootageContext } from '../frames/types.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { RenderSettings } from '../spec/types.ts';
import { statIfExists } from '../system/files.ts';

/** A smaller video may make a GIF too small to use the encoder's threads. */
const MIN_THREADED_VIDEO_BYTES = 50_000;

/**
 * Returns a context that takes one step at each of the first commands. A core is free while ffmpeg starts and
 * describes the video, and again until it has decoded its first frame. Both steps at once would hold it up.
 */
export function warmingUp(settings: RenderSettings, context: FootageContext): FootageContext {
  const steps = [() => warmUpDrawing(settings, context), () => warmUpEncoding(context)];
  // Whoever started the standby has taken the first step.
  if (context.standby) steps.shift();
  const takeStep = (): void => {
    const step = steps.shift();
    if (step) setImmediate(() => step().catch(() => {}));
  };
  return {
    ...context,
    onCommand(command) {
      context.onCommand(command);
      takeStep();
    },
    // There is only one command if the video has been described before.
    onProgress(fraction) {
      context.onProgress(fraction);
      takeStep();
    },
  };
}

async function warmUpDrawing({ captions, subtitles }: RenderSettings, context: RenderContext): Promise<void> {
  if (captions.length > 0 || subtitles)
    await (await import('../overlay/artwork.ts')).warmUpText(captions[0], context);
}

async function warmUpEncoding({ files: { video }, signal }: RenderContext): Promise<void> {
  if (!video || (statIfExists(video)?.size ?? 0) < MIN_THREADED_VIDEO_BYTES) return;
  await (await import('../encode/warm-up.ts')).warmUpEncoder('little', signal);
}
