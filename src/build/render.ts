// Makes one spec's files, and puts them in place only once all are whole.

import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { TooLargeError } from '../encode/too-large.ts';
import type { RenderContext } from '../spec/context.ts';
import { outputPath } from '../spec/project.ts';
import type { Picture, Source } from '../spec/types.ts';
import { formatHex } from '../system/colour.ts';
import { UserError } from '../system/diagnostic.ts';
import { digest } from '../system/digest.ts';
import { prepareFolder, renamePatiently, temporaryBeside, writeFileAtomic } from '../system/files.ts';
import { encodeOptions, secondsOf } from './encode-options.ts';
import { type Fingerprints, fingerprintOf } from './fingerprints.ts';
import type { TextTable } from './manifest.ts';
import { MISSING } from './manifest.ts';
import { checkUnchanged, openScene } from './scene.ts';
import type { Shrunk } from './shrink.ts';
import type { GifReport, Stage } from './types.ts';

export interface RenderJob {
  readonly slug: string;
  readonly picture: Picture & { readonly source: Source };
  /** As they were before any was read. */
  readonly inputs: TextTable;
  readonly fingerprints: Fingerprints;
  readonly context: Omit<RenderContext, 'onProgress'>;
  onProgress(stage: Stage, fraction: number): void;
}

/** `written` gives each file's fingerprint, taken before another run could replace it. */
export async function render(job: RenderJob): Promise<{ report: GifReport; written: Map<string, string> }> {
  const { picture, onProgress } = job;
  const context: RenderContext = {
    ...job.context,
    onProgress: (fraction) => onProgress('decoding', fraction),
    onCommand(command) {
      job.context.onCommand(command);
      setImmediate(warmUp);
    },
  };
  const scene = await openScene(picture, context, job.fingerprints);
  try {
    const { encodeWithin } = await import('./shrink.ts');
    const options = {
      ...encodeOptions(scene, picture, context),
      onProgress: (done: number) => onProgress('encoding', done),
    };
    const gif = await encodeWithin(scene, picture.encoding, options).catch((thrown) => {
      throw thrown instanceof TooLargeError ? explainTooLarge(thrown, picture) : thrown;
    });
    const written = await writeOutputs(job, gif, { ...context, onProgress() {} });
    const report = {
      bytes: gif.bytes.length,
      maxBytes: options.maxBytes,
      width: gif.reader.width,
      height: gif.reader.height,
      frames: gif.frames,
      durationSeconds: secondsOf(gif.reader.delaysCs),
      palette: gif.palette.map(formatHex),
      loss: gif.loss,
      gaveWay: gif.gaveWay,
      captions: scene.artwork.captions,
    };
    return { report, written };
  } finally {
    scene.close();
  }
}

/** Loads the encoder and starts its threads while ffmpeg is waited for. A fault will recur when they are needed. */
function warmUp(): void {
  Promise.all([import('../encode/pool.ts').then(({ warmPool }) => warmPool()), import('./shrink.ts')]).catch(
    () => {},
  );
}

function explainTooLarge({ diagnostics }: TooLargeError, { encoding }: Picture): UserError {
  const offer = encoding.shrink.length === 0 ? ", or let gifbuild choose with shrink = ['fps', 'width']" : '';
  const remedy = `Raise max_size, or lower width, fps or duration${offer}.`;
  return new UserError(diagnostics[0].message, { key: ['output', 'max_size'], remedy });
}

async function writeOutputs(
  job: RenderJob,
  gif: Shrunk,
  context: RenderContext,
): Promise<Map<string, string>> {
  const { slug, picture } = job;
  const gifPath = outputPath(context.project, slug);
  prepareFolder(dirname(gifPath));
  const others = picture.otherFormats.map((format) => ({ format, path: temporaryBeside(gifPath) }));
  try {
    for (const { format, path } of others) {
      const { writeFormat } = await import('./other-formats.ts');
      await writeFormat(format, gif.reader, { plays: picture.playback.plays, path }, context);
    }
    checkUnchanged(job.inputs, context, job.fingerprints);
    context.signal.throwIfAborted();
    writeFileAtomic(gifPath, gif.bytes);
    const written = new Map([[gifPath, digest(gif.bytes)]]);
    for (const { format, path } of others) {
      const final = outputPath(context.project, slug, format);
      written.set(final, fingerprintOf(path, final) ?? MISSING);
      renamePatiently(path, final);
    }
    return written;
  } finally {
    for (const { path } of others) rmSync(path, { force: true });
  }
}
