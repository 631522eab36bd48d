// Finds an ffmpeg that runs, and knows what that build can do.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { type DiagnosticDetails, UserError } from '../system/diagnostic.ts';
import { LOG_ARGS } from './ffmpeg-log.ts';
import { type Exit, type RunOptions, runProgram } from './ffmpeg-run.ts';

export type Ability = 'vidstab' | 'zscale' | 'libvpx' | 'libwebp' | 'libx264';

export interface Ffmpeg {
  /** Absolute, or a bare name to be found on PATH. */
  readonly path: string;
  readonly origin: 'FFMPEG_PATH' | 'ffmpeg-static' | 'PATH' | '@ffmpeg-installer/ffmpeg';
  readonly version: string;
  readonly abilities: Readonly<Record<Ability, boolean>>;
  /** The option that sets how frames are timed, which was renamed in 5.1. */
  readonly syncOption: '-vsync' | '-fps_mode';
  /** Whether it goes on filtering while it writes, as it does from 6.0. */
  readonly hasWritingThread: boolean;
}

export const HOW_TO_GET_FFMPEG =
  'Install a current, full ffmpeg (see https://ffmpeg.org/download.html), and put it on PATH or name it in FFMPEG_PATH.';

// Library versions as major * 1000 + minor. Builds from git have no release number to go by.
const OLDEST_LIBAVFILTER = 7046;
const LIBAVFILTER_WITH_FPS_MODE = 8044;
const LIBAVFILTER_WITH_WRITING_THREAD = 9000;

const chosen = new Map<string, Ffmpeg>();

export async function findFfmpeg(signal?: AbortSignal): Promise<Ffmpeg> {
  return chosen.get(searchKey()) ?? (await runFirstFfmpeg([], { signal })).ffmpeg;
}

/** Runs the first ffmpeg that works. Its banner tells that it does, so the test costs no extra process. */
export async function runFirstFfmpeg(
  args: readonly string[],
  options: Pick<RunOptions, 'signal' | 'onCommand'>,
): Promise<{ ffmpeg: Ffmpeg; exit: Exit }> {
  const key = searchKey();
  const known = chosen.get(key);
  for (const { path, origin } of candidates(known)) {
    const exit = await runProgram(path, [...LOG_ARGS, ...args], options).catch(ignoreFailureToStart);
    const banner = exit && readBanner(exit.log.join('\n'));
    if (!banner) continue;
    const ffmpeg = { path, origin, ...banner };
    chosen.set(key, ffmpeg);
    return { ffmpeg, exit };
  }
  throw new UserError('no ffmpeg from December 2018 or later was found that runs', {
    remedy: `${HOW_TO_GET_FFMPEG} Or install gifbuild again with its optional dependencies, which bring one.`,
  });
}

export function runFfmpeg(ffmpeg: Ffmpeg, args: readonly string[], options: RunOptions): Promise<Exit> {
  return runProgram(ffmpeg.path, ['-hide_banner', ...LOG_ARGS, ...args], options);
}

/** For a run that writes little. */
export async function captureFfmpeg(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  options: RunOptions,
): Promise<Exit & { readonly output: Buffer }> {
  const chunks: Buffer[] = [];
  const exit = await runFfmpeg(ffmpeg, args, { ...options, onOutput: (chunk) => chunks.push(chunk) });
  return { ...exit, output: Buffer.concat(chunks) };
}

/** Opens a path as a file whatever its name looks like, and lets nothing in it reach the network. */
export function inputArgs(path: string): string[] {
  // In the name of an image, `%d` would stand for a numbered series.
  const literally = /%\d*d.*\.(png|jpe?g|bmp|tiff?)$/i.test(resolve(path))
    ? ['-f', 'image2', '-pattern_type', 'none']
    : [];
  return [...literally, '-protocol_whitelist', 'file', '-i', `file:${resolve(path)}`];
}

/** `purpose` follows "cannot", as in `stabilise video`. */
export function requireAbility(
  ffmpeg: Ffmpeg,
  ability: Ability,
  purpose: string,
  details: DiagnosticDetails = {},
): void {
  if (ffmpeg.abilities[ability]) return;
  throw new UserError(`this ffmpeg (${ffmpeg.path}) cannot ${purpose}: it was built without ${ability}`, {
    remedy: HOW_TO_GET_FFMPEG,
    ...details,
  });
}

/** Changes when another ffmpeg might be found. */
export function searchKey(): string {
  return JSON.stringify([process.env.FFMPEG_PATH, process.env.PATH]);
}

function* candidates(known: Ffmpeg | undefined): Generator<Pick<Ffmpeg, 'path' | 'origin'>> {
  if (known) yield known;
  const named = process.env.FFMPEG_PATH;
  if (named) yield { path: basename(named) === named ? named : resolve(named), origin: 'FFMPEG_PATH' };
  const downloaded = requireOptional<string>('ffmpeg-static');
  // It names a file even when its download failed.
  if (downloaded && existsSync(downloaded)) yield { path: downloaded, origin: 'ffmpeg-static' };
  yield { path: 'ffmpeg', origin: 'PATH' };
  const bundled = requireOptional<{ path: string }>('@ffmpeg-installer/ffmpeg');
  if (bundled) yield { path: bundled.path, origin: '@ffmpeg-installer/ffmpeg' };
}

function requireOptional<T>(name: string): T | undefined {
  try {
    return createRequire(import.meta.url)(name);
  } catch {
    return undefined;
  }
}

function ignoreFailureToStart(thrown: NodeJS.ErrnoException): undefined {
  if (thrown?.syscall?.startsWith('spawn')) return undefined;
  throw thrown;
}

function readBanner(log: string): Omit<Ffmpeg, 'path' | 'origin'> | undefined {
  const version = /ffmpeg version (\S+)/.exec(log)?.[1];
  const library = /libavfilter +(\d+)\. *(\d+)/.exec(log);
  const libavfilter = library ? Number(library[1]) * 1000 + Number(library[2]) : 0;
  if (!version || libavfilter < OLDEST_LIBAVFILTER) return undefined;
  const configuration = /configuration:(.*)/.exec(log)?.[1].split(' ') ?? [];
  const has = (name: string): boolean => configuration.includes(`--enable-${name}`);
  return {
    version,
    abilities: {
      vidstab: has('libvidstab'),
      zscale: has('libzimg'),
      libvpx: has('libvpx'),
      libwebp: has('libwebp'),
      libx264: has('libx264'),
    },
    syncOption: libavfilter >= LIBAVFILTER_WITH_FPS_MODE ? '-fps_mode' : '-vsync',
    hasWritingThread: libavfilter >= LIBAVFILTER_WITH_WRITING_THREAD,
  };
}
