// Opens a video shortly before a given time.
import { inputArgs, requireAbility } from '../../../media/ffmpeg.ts';
import { FILE_KEY, type Video } from './probe.ts';

export interface SeekedInput {
  readonly args: readonly string[];
  /** The place in the video that the timestamps will count from. Earlier frames have negative ones. */
  readonly originSeconds: number;
}

// These have no index, so a seek lands among frames that cannot be decoded until the next key frame.
const UNINDEXED = ['mpegts', 'mpeg', 'mpegvideo'];
const MAX_KEY_INTERVAL_SECONDS = 12;
// Each frame of these builds on all that came before, or has no time of its own.
const UNSEEKABLE = ['gif', 'apng', 'h264', 'hevc', 'm4v', 'mjpeg', 'image2'];

export function openAt(video: Video, seconds: number): SeekedInput {
  const isAmong = (formats: readonly string[]): boolean =>
    video.formats.some((name) => formats.includes(name));
  const isUnindexed = isAmong(UNINDEXED);
  const seekSeconds = isAmong(UNSEEKABLE) ? 0 : seconds - (isUnindexed ? MAX_KEY_INTERVAL_SECONDS : 0);
  const input = [...decoderArgs(video), ...inputArgs(video.path)];
  if (seekSeconds <= 0) return { args: input, originSeconds: 0 };
  // An accurate seek would drop the frame that is on screen at that time, having begun before it.
  const args = ['-noaccurate_seek', '-ss', decimal(seekSeconds), ...input];
  // Without `-copyts`, the seek time is rounded to the stream's clock, which may tick once a frame. Broadcast
  // streams have a fine clock, but it can jump, and ffmpeg corrects jumps only without `-copyts`.
  if (isUnindexed) return { args, originSeconds: seekSeconds };
  return { args: ['-copyts', '-start_at_zero', ...args], originSeconds: 0 };
}

/** A number as ffmpeg reads it anywhere: no exponent, and microseconds at the finest. */
export function decimal(value: number): string {
  return value.toFixed(6).replace(/\.?0+$/, '');
}

function decoderArgs({ ffmpeg, picture, x264Build }: Video): string[] {
  if (x264Build !== undefined) return ['-x264_build', String(x264Build)];
  if (!picture.hasSideAlpha) return [];
  requireAbility(ffmpeg, 'libvpx', 'read the transparency of a WebM video', { key: FILE_KEY });
  return [`-c:${picture.index}`, picture.codec === 'vp9' ? 'libvpx-vp9' : 'libvpx'];
}
