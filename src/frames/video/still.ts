// One whole frame of a video, for choosing a crop on.
import { basename } from 'node:path';
import { captureFfmpeg } from '../../media/ffmpeg.ts';
import { checkExit } from '../../media/ffmpeg-log.ts';
import { UserError } from '../../system/diagnostic.ts';
import { formatTime } from '../../system/units.ts';
import { timingFilters } from './decode/command.ts';
import { choosePace } from './decode/pacing.ts';
import { deinterlaceFilters, pictureFilters } from './filters/picture.ts';
import { videoLength } from './probe/length.ts';
import { probeVideo, REPLACE_FILE } from './probe/probe.ts';
import { openAt } from './probe/seek.ts';

/** Upright and uncropped, in stored pixels, which are the ones that `crop` counts. */
export interface Still {
  readonly png: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** The width at which it has its true shape; it differs when the pixels are not square. */
  readonly displayWidth: number;
}

/** A time beyond the video gives a frame from its end. */
export async function sourceStill(videoPath: string, seconds: number, signal?: AbortSignal): Promise<Still> {
  const video = await probeVideo(videoPath, basename(videoPath), { signal });
  const { picture, name } = video;
  const { width, height } = picture;
  const fromSeconds = Math.max(0, Math.min(seconds, (video.durationSeconds ?? Infinity) - 1 / picture.rate));
  const lengthSeconds = await videoLength(video, { fromSeconds, toSeconds: fromSeconds }, { signal });
  const startSeconds = Math.max(0, Math.min(fromSeconds, lengthSeconds - 1.5 / picture.rate));

  const { args, originSeconds } = openAt(video, startSeconds);
  const pace = choosePace({ fps: picture.rate / 2, slowdown: 1 }, picture);
  const options = {
    crop: { width, height, left: 0, top: 0 },
    width,
    height,
    colourEffects: [],
    alphaEffects: [],
  };
  const chain = [
    ...deinterlaceFilters(picture),
    ...timingFilters({ video, pace }, { startSeconds, endSeconds: startSeconds + 1 }, originSeconds),
    ...pictureFilters(video, options, 'still'),
    'setsar=1',
  ];
  const output = ['-frames:v', '1', '-c:v', 'png', '-compression_level', '1', '-f', 'image2pipe', 'pipe:1'];
  const exit = await captureFfmpeg(
    video.ffmpeg,
    [...args, '-map', `0:${picture.index}`, '-vf', chain.join(), ...output],
    { signal },
  );
  checkExit(exit, `reading ${name}`);
  if (exit.output.length === 0) {
    throw new UserError(`ffmpeg found no picture at ${formatTime(seconds)} in ${name}`, {
      remedy: REPLACE_FILE,
    });
  }
  return { png: exit.output, width, height, displayWidth: Math.round(width * picture.pixelAspect) };
}
