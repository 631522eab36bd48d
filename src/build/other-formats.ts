// Writes full-colour frames as an animated WebP or an MP4 that browsers play.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { FrameReader } from '../encode/types.ts';
import { evenSizeFilters } from '../frames/video/picture-filters.ts';
import { findFfmpeg, requireAbility, runFfmpeg } from '../media/ffmpeg.ts';
import { checkExit } from '../media/ffmpeg-log.ts';
import type { RenderContext } from '../spec/context.ts';
import { sum } from '../system/numbers.ts';
import { IVF_INPUT_ARGS, ivfStream, type TimedFrame } from './ivf.ts';
import { setLength, stopBlending } from './webp.ts';

const KEY = ['output', 'formats'];
const MOST_WEBP_PLAYS = 65_535;

/** Writes exactly `path`, whatever its extension, and leaves nothing there on failure. MP4 has no loop count. */
export async function writeFormat(
  format: 'webp' | 'mp4',
  frames: FrameReader,
  { plays, path }: { readonly plays: number | 'forever'; readonly path: string },
  context: Pick<RenderContext, 'signal' | 'onCommand' | 'onProgress'>,
): Promise<void> {
  const ffmpeg = await findFfmpeg(context.signal);
  requireAbility(ffmpeg, format === 'webp' ? 'libwebp' : 'libx264', `write ${format}`, { key: KEY });
  const timed = timedFrames(frames, context.onProgress);
  const args = [
    ...['-xerror', ...IVF_INPUT_ARGS, ffmpeg.syncOption, 'passthrough', '-enc_time_base', '1/100'],
    ...(format === 'webp' ? webpArgs(plays) : mp4Args(frames)),
    ...['-fflags', '+bitexact', '-flags:v', '+bitexact', '-f', format, '-y', `file:${resolve(path)}`],
  ];
  try {
    const exit = await runFfmpeg(ffmpeg, args, {
      ...context,
      input: ivfStream(frames, format === 'webp' ? timed : forMp4(timed, frames)),
    });
    if (exit.log.some((line) => line.includes('No space left on device'))) {
      throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path });
    }
    checkExit(exit, `writing the ${format}`, { key: KEY });
    if (format === 'webp') {
      const webp = readFileSync(path);
      setLength(webp, sum(frames.delaysCs) * 10);
      if (exit.log.some((line) => line.includes('webp (libwebp))'))) stopBlending(webp);
      writeFileSync(path, webp);
    }
  } catch (thrown) {
    rmSync(path, { force: true });
    throw thrown;
  }
}

function webpArgs(plays: number | 'forever'): string[] {
  const loop = String(plays === 'forever' ? 0 : Math.min(plays, MOST_WEBP_PLAYS));
  // Given RGB, libwebp converts to YUV in the way that its decoder undoes.
  // By this name it is libwebp_anim, or plain libwebp in the builds that lack that, as one for Windows does.
  return ['-c:v', 'webp', '-pix_fmt', 'bgra', '-quality', '85', '-loop', loop];
}

function mp4Args(size: FrameReader): string[] {
  const chain = [
    'format=gbrp',
    // Browsers play only even sizes.
    ...evenSizeFilters(size),
    'scale=flags=accurate_rnd+full_chroma_inp+bicubic:out_color_matrix=bt709:out_range=limited',
    'format=yuv420p',
    'setparams=range=limited:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
  ];
  return [
    ...['-vf', chain.join(), '-c:v', 'libx264', '-crf', '21', '-movflags', '+faststart'],
    // The bytes depend on the number of threads. Reordered frames of uneven lengths give a wrong duration.
    ...['-threads', '4', '-bf', '0'],
    ...['-color_range', 'tv', '-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709'],
  ];
}

function* timedFrames(frames: FrameReader, onProgress: (fraction: number) => void): Generator<TimedFrame> {
  const emphasis = new Uint8Array(frames.width * frames.height);
  const rgba = new Uint8Array(emphasis.length * 4);
  let startCs = 0;
  for (const [index, delayCs] of frames.delaysCs.entries()) {
    frames.read(index, rgba, emphasis.fill(0));
    yield { rgba, startCs };
    startCs += delayCs;
    onProgress((index + 1) / frames.delaysCs.length);
  }
}

/** Lays the frames on white, and repeats the last at the very end, since a start is all that a frame carries. */
function* forMp4(timed: Iterable<TimedFrame>, frames: FrameReader): Generator<TimedFrame> {
  let last: TimedFrame | undefined;
  for (last of timed) {
    const { rgba } = last;
    for (let at = 0; frames.hasAlpha && at < rgba.length; at += 4) {
      const opacity = rgba[at + 3] / 255;
      for (let to = at; to < at + 4; to++) rgba[to] = Math.round(255 - (255 - rgba[to]) * opacity);
    }
    yield last;
  }
  const startCs = sum(frames.delaysCs) - 1;
  if (last && startCs > last.startCs) yield { rgba: last.rgba, startCs };
}
