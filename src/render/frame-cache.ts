// A source's decoded frames, on disk. The encoder reads them from there, so memory does not grow with the GIF's
// length. They are kept between runs, so that editing a caption decodes nothing.

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type CacheFile, CacheFileWriter, openCacheFile } from '../cache/cache-file.ts';
import type { FileTracker } from '../cache/file-tracker.ts';
import type { FileTable } from '../cache/fingerprints.ts';
import type { SourceJob } from '../sources/request.ts';
import type { Footage, PixelSink, SourceContext } from '../sources/types.ts';
import type { Diagnostic } from '../system/diagnostic.ts';
import { digest } from '../system/digest.ts';
import { statIfExists } from '../system/files.ts';
import { isAbandonedTemporary } from '../system/temporaries.ts';
import { ENCODER_VERSION } from './version.ts';

const DEFAULT_LIMIT_MB = 1024;
/** Raise it when `Description` changes shape. */
const CACHE_FORMAT = 5;

/** The frames of one source's clips, with nothing drawn on them. */
export interface StoredSource extends Footage {
  /**
   * For caching what is worked out from the frames: their file, to whose name an extension is added, and a text that
   * changes if they do under that name.
   */
  readonly cache: { readonly path: string; readonly validity: string };
  /** `index` counts through all of its clips. */
  read(index: number, rgba: Uint8Array): void;
  close(): void;
}

/** Stored after the raw RGBA frames. It holds the warnings too, so that a cache hit repeats them. */
interface Description {
  readonly footage: Footage;
  /** For each frame, its place in the file. One that repeats the frame before shares its place. */
  readonly places: readonly number[];
  readonly warnings: readonly Diagnostic[];
  /** Files that decoding read though the spec does not name them, such as an image that an SVG links to. */
  readonly discovered: FileTable;
}

/** Gives the frames from the cache, decoding them first if they are not there. */
export async function openSource(
  job: SourceJob,
  context: SourceContext,
  tracker: FileTracker,
): Promise<StoredSource> {
  const inputs = tracker.readAll(job.paths);
  const folder = join(context.folders.cacheDir, 'frames');
  const path = join(folder, digest(JSON.stringify([CACHE_FORMAT, ENCODER_VERSION, job.request, inputs])));
  let file = openIfCurrent(path, tracker);
  if (!file) {
    file = await decodeInto(path, job, context, tracker);
    evictLeastRecentlyUsed(folder);
  }
  file.touch();
  const {
    description: { footage, places, warnings, discovered },
    read,
    close,
  } = file;
  for (const diagnostic of warnings) context.warn(job.inSpec(diagnostic));
  const frameBytes = footage.width * footage.height * 4;
  return {
    ...footage,
    cache: { path, validity: JSON.stringify(discovered) },
    read: (index, rgba) => read(rgba.subarray(0, frameBytes), places[index] * frameBytes),
    close,
  };
}

function openIfCurrent(path: string, tracker: FileTracker): CacheFile<Description> | undefined {
  const file = openCacheFile<Description>(path);
  if (!file || tracker.fingerprints.changesSince(file.description.discovered).length > 0) {
    file?.close();
    return undefined;
  }
  tracker.reuse(file.description.discovered);
  return file;
}

async function decodeInto(
  path: string,
  { request, paths, run }: SourceJob,
  context: SourceContext,
  tracker: FileTracker,
): Promise<CacheFile<Description>> {
  const warnings: Diagnostic[] = [];
  const discovered = new Set<string>();
  const writer = new CacheFileWriter(path);
  try {
    const noting: SourceContext = {
      ...context,
      warn: (diagnostic) => warnings.push(diagnostic),
      dependOn(other) {
        context.dependOn(other);
        discovered.add(other);
      },
    };
    const { sink, places } = withoutRepeats((rgba) => writer.append(rgba));
    const footage = await run(noting, ({ decode }, own) => decode(request, sink, own));
    tracker.assertUnchanged([...paths, ...discovered]);
    return writer.finish({ footage, places, warnings, discovered: tracker.readAll(discovered) });
  } catch (thrown) {
    writer.discard();
    throw thrown;
  }
}

/** A slow video repeats its frames at a higher frame rate, and a screen recording does whenever nothing moves. */
function withoutRepeats(store: PixelSink): { sink: PixelSink; places: number[] } {
  const places: number[] = [];
  let last: Buffer | undefined;
  let stored = 0;
  const sink: PixelSink = (rgba) => {
    if (!last?.equals(rgba)) {
      store(rgba);
      stored++;
      last ??= Buffer.allocUnsafe(rgba.length);
      last.set(rgba);
    }
    places.push(stored - 1);
  };
  return { sink, places };
}

function evictLeastRecentlyUsed(folder: string): void {
  const limitMb = Number.parseFloat(process.env.GIFBUILD_CACHE_MB ?? '');
  let roomBytes = (limitMb >= 0 ? limitMb : DEFAULT_LIMIT_MB) * 1024 ** 2;
  const entries = readdirSync(folder)
    .filter((name) => !name.startsWith('.') || isAbandonedTemporary(name))
    .map((name) => ({ name, stats: statIfExists(join(folder, name)) }))
    .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  const evicted = new Set<string>();
  for (const { name, stats } of entries) {
    const bytes = isAbandonedTemporary(name) ? Infinity : (stats?.size ?? 0);
    if (bytes <= roomBytes) roomBytes -= bytes;
    else evicted.add(name);
  }
  // What was worked out from some frames is small enough to fit for ever, so it goes with them.
  for (const { name } of entries) {
    if (evicted.has(name) || evicted.has(name.split('.')[0]))
      rmSync(join(folder, name), { force: true, recursive: true });
  }
}
