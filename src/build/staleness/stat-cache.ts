// The stat cache holds, for each spec that needed no work, its result and the stamp of every file behind that
// result. While those stamps are unchanged, a build reads no spec and loads no parser.

import { join, sep } from 'node:path';
import { CachedTable } from '../../cache/cached-table.ts';
import type { FileTracker } from '../../cache/file-tracker.ts';
import { getOrCreate } from '../../cache/memo.ts';
import { stampOf } from '../../cache/stamps.ts';
import type { Project, SourceFile } from '../../spec/project.ts';
import { packagePath } from '../../system/package.ts';
import type { BuildResult } from '../types.ts';

interface CachedResult {
  /** Relative to the project where they lie inside it. */
  readonly paths: readonly string[];
  /** Their stamps, joined. */
  readonly stamps: string;
  readonly result: BuildResult;
}

export class StatCache {
  readonly #root: string;
  readonly #table: CachedTable<CachedResult>;
  readonly #startedMs = Date.now();
  /** Many specs share a video or a folder, which need be looked at only once. */
  readonly #stamps = new Map<string, string>();

  constructor(project: Project) {
    this.#root = project.root + sep;
    // Another version of gifbuild may read the same spec differently.
    const validity = `${stampOf(packagePath('dist/cli.cjs')).text} ${stampOf(project.siteFile).text}`;
    this.#table = new CachedTable(join(project.cacheDir, 'stat-cache'), validity);
  }

  resultOf(file: SourceFile): BuildResult | undefined {
    const cached = this.#table.get(this.#relative(file.path));
    const isCurrent = cached?.paths.map((path) => this.#stampText(path)).join() === cached?.stamps;
    return isCurrent ? cached?.result : undefined;
  }

  remember(file: SourceFile, result: BuildResult, trackers: readonly FileTracker[]): void {
    const stamps = new Map<string, string>();
    for (const tracker of trackers) {
      const own = tracker.reliableStamps(this.#startedMs);
      if (!own) return;
      // A file that changed between two of a spec's GIFs keeps its earlier stamp, so the next run looks again.
      for (const [path, stamp] of own) getOrCreate(stamps, path, () => stamp);
    }
    this.#table.set(this.#relative(file.path), {
      paths: [...stamps.keys()].map((path) => this.#relative(path)),
      stamps: [...stamps.values()].join(),
      result,
    });
  }

  /** Keeps the results of these specs only. */
  save(files: readonly SourceFile[]): void {
    const present = new Set(files.map((file) => this.#relative(file.path)));
    this.#table.save((key) => present.has(key));
  }

  #relative(path: string): string {
    return path.startsWith(this.#root) ? `.${sep}${path.slice(this.#root.length)}` : path;
  }

  #stampText(path: string): string {
    const read = (): string => stampOf(path.startsWith('.') ? this.#root + path.slice(2) : path).text;
    return getOrCreate(this.#stamps, path, read);
  }
}
