// Identifies files by their contents, so that neither `touch` nor a fresh clone makes anything stale.

import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readdirSync, readSync } from 'node:fs';
import type { Project } from '../spec/project.ts';
import { digest } from '../system/digest.ts';
import { statIfExists } from '../system/files.ts';
import { MemoFile } from './memo-file.ts';
import { stampOf } from './stamps.ts';

/** A larger video is judged by its size and by this many evenly spaced pieces, the two ends among them. */
const PIECES = 128;
const PIECE_BYTES = 128 * 1024;
const ALWAYS_WHOLE = /\.(gif|webp|png)$/i;

export class Fingerprints {
  readonly #memo: MemoFile<readonly [stamp: string, fingerprint: string]>;

  constructor(project: Project) {
    this.#memo = new MemoFile(project, 'fingerprints', '1');
  }

  /** Of a file's contents or a folder's listing; missing if there is neither. */
  of(path: string): string | undefined {
    const nowMs = Date.now();
    const stamp = stampOf(path);
    const known = this.#memo.get(path);
    if (known?.[0] === stamp.text) return known[1];
    const fingerprint = fingerprintOf(path);
    if (fingerprint && stamp.isSettledBy(nowMs)) this.#memo.set(path, [stamp.text, fingerprint]);
    return fingerprint;
  }

  save(): void {
    this.#memo.save(existsSync);
  }
}

/** For a file that is read whole, this is the `digest` of its bytes. `name` is what it will be called. */
export function fingerprintOf(path: string, name: string = path): string | undefined {
  const stats = statIfExists(path);
  if (stats?.isDirectory()) {
    const names = readdirSync(path).filter((entry) => !entry.startsWith('.'));
    return digest(
      names
        .map((entry) => entry.normalize('NFC'))
        .sort()
        .join('/'),
    );
  }
  if (!stats?.isFile()) return undefined;
  const isSampled = stats.size > PIECES * PIECE_BYTES && !ALWAYS_WHOLE.test(name);
  const step = isSampled ? (stats.size - PIECE_BYTES) / (PIECES - 1) : PIECE_BYTES;
  const hash = createHash('sha256').update(isSampled ? `${stats.size}:` : '');
  const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, stats.size));
  const file = openSync(path, 'r');
  try {
    for (let index = 0; index < (isSampled ? PIECES : stats.size / step); index++) {
      hash.update(piece.subarray(0, readSync(file, piece, 0, piece.length, Math.round(index * step))));
    }
  } finally {
    closeSync(file);
  }
  return hash.digest('hex').slice(0, 32);
}
