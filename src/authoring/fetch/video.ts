// Getting a video from YouTube with yt-dlp.
import { spawn } from 'node:child_process';
import { isAbsolute, join, posix, resolve } from 'node:path';
import { findFfmpeg } from '../../media/ffmpeg.ts';
import { VIDEO_NAME } from '../../spec/files/names.ts';
import { UserError } from '../../system/diagnostic.ts';
import { statIfExists } from '../../system/files.ts';
import { downloadAtomically } from './atomic-download.ts';

/** Those into which yt-dlp can both merge and remux. Any other extension gets an MP4, which ffmpeg tells by its contents. */
const CONTAINERS = ['mp4', 'mkv', 'mov', 'webm'];

/** `name` is the video's id, with or without an extension. Returns the name that it was saved under. */
export async function fetchVideo(videosDir: string, name: string, signal: AbortSignal): Promise<string> {
  const id = posix.basename(name).replace(VIDEO_NAME, '');
  if (!/^[\w-]+$/.test(id)) {
    throw new UserError(`'${id}' is not the id of a YouTube video`, {
      remedy: "Set `file` to what follows watch?v= in its address, or set source = 'file'.",
    });
  }
  const savedName = VIDEO_NAME.test(name) ? name : `${name}.mp4`;
  const container = CONTAINERS.find((ext) => savedName.toLowerCase().endsWith(`.${ext}`)) ?? 'mp4';
  const ffmpeg = await findFfmpeg(signal);

  await downloadAtomically(join(videosDir, savedName), async (scratchDir) => {
    await runYtDlp(
      [
        '--no-playlist',
        // The largest picture, since crops are in its pixels; then a codec that the container and any ffmpeg take.
        ...[
          '--format-sort',
          container === 'webm' ? 'res,vcodec:vp9,acodec:opus' : 'res,vcodec:h264,acodec:aac',
        ],
        ...['--merge-output-format', container, '--remux-video', container],
        ...(isAbsolute(ffmpeg.path) ? ['--ffmpeg-location', ffmpeg.path] : []),
        ...['--paths', '.', '--output', 'video.%(ext)s'],
        // As an address, an id that starts with a dash cannot be taken for an option.
        `https://www.youtube.com/watch?v=${id}`,
      ],
      scratchDir,
      signal,
    );
    const path = join(scratchDir, `video.${container}`);
    if (statIfExists(path)?.size) return path;
    throw new UserError('yt-dlp finished without writing a video', {
      remedy: "Look in yt-dlp's own configuration for an option that skips or renames downloads.",
    });
  });
  return savedName;
}

/** Its progress and its errors go straight to the user, on standard error. */
function runYtDlp(args: readonly string[], cwd: string, signal: AbortSignal): Promise<void> {
  const named = process.env.YT_DLP_PATH || 'yt-dlp';
  const program = /[\\/]/.test(named) ? resolve(named) : named;
  return new Promise((done, fail) => {
    const child = spawn(program, args, { cwd, signal, stdio: ['ignore', process.stderr, process.stderr] });
    child.on('error', () => {
      if (child.pid !== undefined) return;
      const remedy =
        'Install it (see https://github.com/yt-dlp/yt-dlp), and put it on PATH or name it in YT_DLP_PATH.';
      fail(new UserError(`cannot run ${named}`, { remedy }));
    });
    child.on('close', (status, killedBy) => {
      if (status === 0) return done();
      const remedy = 'Its reason is above. YouTube changes often, so a newer yt-dlp may help.';
      fail(new UserError(`yt-dlp failed with ${killedBy ?? `status ${status}`}`, { remedy }));
    });
  });
}
