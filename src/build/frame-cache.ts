// Decoded frames on disk. The encoder reads them from here, so memory stays flat however long the GIF,
// and they are kept, so that editing a caption decodes nothing.
//
// A file holds raw RGBA frames, then a JSON description, then that one's length and a CRC of all before it.
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Footage, PixelSink } from '../frames/types.ts';
import type { Project } from '../spec/project.ts';
import type { Diagnostic } from '../system/diagnostic.ts';
import { isAbandonedTemporary, statIfExists, temporaryBeside } from '../system/files.ts';
import type { TextTable } from './manifest.ts';

const DEFAULT_LIMIT_MB = 1024;
const FOOTER_BYTES = 8;

/** Holds what decoding said and read too, so that reusing frames loses nothing. */
export interface FramesDescription {
  readonly footage: Footage;
  readonly warnings: readonly Diagnostic[];
  readonly discovered: TextTable;
}

export interface StoredFrames extends FramesDescription {
  read(index: number, rgba: Uint8Array): void;
  close(): void;
}

function framesDir(project: Project): string {
  return join(project.cacheDir, 'frames');
}

/** An open file stays readable even if another run evicts it. */
function stored(file: number, description: FramesDescription): StoredFrames {
  const frameBytes = description.footage.width * description.footage.height * 4;
  return {
    ...description,
    read(index, rgba) {
      if (readSync(file, rgba, 0, frameBytes, index * frameBytes) < frameBytes)
        throw new Error('cached frames were cut short');
    },
    close: () => closeSync(file),
  };
}

/** Missing if there are none under this key, or if they are damaged. */
export function openCachedFrames(project: Project, key: string): StoredFrames | undefined {
  const path = join(framesDir(project), key);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const description = readDescription(file);
    utimesSync(path, new Date(), new Date());
    return stored(file, description);
  } catch {
    if (file !== undefined) closeSync(file);
    return undefined;
  }
}

function readDescription(file: number): FramesDescription {
  const end = fstatSync(file).size - FOOTER_BYTES;
  const buffer = Buffer.allocUnsafe(256 * 1024);
  let checksum = 0;
  for (let at = 0; at < end; at += buffer.length) {
    checksum = crc32(
      buffer.subarray(0, readSync(file, buffer, 0, Math.min(buffer.length, end - at), at)),
      checksum,
    );
  }
  readSync(file, buffer, 0, FOOTER_BYTES, end);
  if (end < 0 || buffer.readUInt32LE(4) !== checksum) throw new Error('damaged');
  const text = Buffer.alloc(buffer.readUInt32LE(0));
  readSync(file, text, 0, text.length, end - text.length);
  return JSON.parse(text.toString());
}

export async function cacheFrames(
  project: Project,
  key: string,
  produce: (sink: PixelSink) => Promise<FramesDescription>,
): Promise<StoredFrames> {
  const path = join(framesDir(project), key);
  mkdirSync(framesDir(project), { recursive: true });
  const temporary = temporaryBeside(path);
  const file = openSync(temporary, 'wx+');
  let checksum = 0;
  const append: PixelSink = (chunk) => {
    try {
      writeFileSync(file, chunk);
    } catch (thrown) {
      throw Object.assign(thrown as Error, { path: framesDir(project) });
    }
    checksum = crc32(chunk, checksum);
  };
  try {
    const description = await produce(append);
    const text = Buffer.from(JSON.stringify(description));
    append(text);
    const footer = Buffer.alloc(FOOTER_BYTES);
    footer.writeUInt32LE(text.length);
    footer.writeUInt32LE(checksum, 4);
    append(footer);
    keep(temporary, path);
    evictOldest(project);
    return stored(file, description);
  } catch (thrown) {
    closeSync(file);
    rmSync(temporary, { force: true });
    throw thrown;
  }
}

/** The frames serve this build even if they cannot be kept, as when Windows has the same key open. */
function keep(temporary: string, path: string): void {
  try {
    renameSync(temporary, path);
  } catch {
    rmSync(temporary, { force: true });
  }
}

function evictOldest(project: Project): void {
  const limitMb = Number.parseFloat(process.env.GIFBUILD_CACHE_MB ?? '');
  let room = (limitMb >= 0 ? limitMb : DEFAULT_LIMIT_MB) * 1024 ** 2;
  const entries = readdirSync(framesDir(project))
    .filter((name) => !name.startsWith('.') || isAbandonedTemporary(name))
    .map((name) => ({ name, stats: statIfExists(join(framesDir(project), name)) }))
    .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  for (const { name, stats } of entries) {
    const size = name.startsWith('.') ? Infinity : (stats?.size ?? 0);
    if (size <= room) room -= size;
    else rmSync(join(framesDir(project), name), { force: true, recursive: true });
  }
}
