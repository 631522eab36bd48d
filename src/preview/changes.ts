// Turns the file system's events into changes that matter, holding back files that are still being written.

import { existsSync, lstatSync, type Stats } from 'node:fs';
import { basename, normalize } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { fingerprintOf } from '../cache/fingerprints.ts';
import { stampOf } from '../cache/stamps.ts';
import { IMAGE_NAME, SUBTITLE_NAME } from '../spec/files/names.ts';
import type { Project } from '../spec/project.ts';
import { siteFolder, themeFolder } from '../spec/project.ts';
import { statIfExists } from '../system/files.ts';
import { isWithin } from '../system/paths.ts';

/** `input` is what a spec may name; `stray` is any other file among the specs; `site` affects only the site. */
export type ChangeKind = 'spec' | 'settings' | 'input' | 'stray' | 'site';

export interface ChangeListener {
  onChange(kind: ChangeKind, path: string): void;
  /** A video has begun to change; `onChange` follows once it is whole. */
  onArriving(): void;
  onFault(thrown: unknown): void;
}

/** How long a file must lie still to count as whole. */
const QUIET_MS = { video: 2000, other: 60 };
const LINK_POLL_MS = 500;
const FOREIGN_FOLDER = /^(\.git|\.hg|\.svn|\.jj|\.venv|node_modules)$/;
const LITTER = /^\.(#|DS_Store$|gifbuild-)|^#.*#$|^4913$|\.(tmp|part|crdownload|ytdl)$/;

function isBrokenLink(path: string): boolean {
  try {
    return !existsSync(path) && lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** The same for two events only if they tell of one save. */
function identifySave(path: string): string | undefined {
  try {
    return `${path} ${stampOf(path).text} ${fingerprintOf(path)}`;
  } catch {
    return undefined;
  }
}

export class Changes {
  /** Resolves once every later change is sure to be noticed. */
  readonly ready: Promise<void>;
  readonly #project: Project;
  readonly #listener: ChangeListener;
  readonly #watchers = new Set<FSWatcher>();
  readonly #settling = new Map<string, NodeJS.Timeout>();
  /** No event tells when one comes right, as when a disk of videos is plugged in. */
  readonly #brokenLinks = new Set<string>();
  readonly #linkPoll = setInterval(() => this.#retryLinks(), LINK_POLL_MS);
  #lastSave: string | undefined;

  constructor(project: Project, listener: ChangeListener) {
    this.#project = project;
    this.#listener = listener;
    this.ready = this.#open();
  }

  get arrivingVideos(): string[] {
    return [...this.#settling.keys()].filter((path) => this.#isVideo(path));
  }

  async close(): Promise<void> {
    for (const timer of this.#settling.values()) clearTimeout(timer);
    clearInterval(this.#linkPoll);
    await Promise.all([...this.#watchers].map((watcher) => watcher.close()));
  }

  /** Watches the root, since any of its folders may be made, replaced or linked later. */
  async #open(): Promise<void> {
    const earlier = [...this.#watchers];
    const watcher = watch(this.#project.root, {
      // On Windows, these paths come with forward slashes.
      ignored: (path, stats) => this.#isIgnored(normalize(path), stats),
      ignorePermissionErrors: true,
    });
    this.#watchers.add(watcher);
    let isReady = false;
    watcher.on('error', this.#listener.onFault).on('all', (event, path) => {
      if (isReady) this.#notice(event, path);
      else if (event === 'add' && this.#isVideo(path)) {
        // Not from chokidar's own stats, which hold BigInts on Windows.
        const ageMs = Date.now() - (statIfExists(path)?.mtimeMs ?? 0);
        if (Math.abs(ageMs) < QUIET_MS.video) this.#settle(path, QUIET_MS.video - ageMs);
      }
    });
    await new Promise<void>((resolve) => watcher.once('ready', resolve));
    isReady = true;
    for (const replaced of earlier) {
      this.#watchers.delete(replaced);
      void replaced.close();
    }
  }

  #isIgnored(path: string, stats: Stats | undefined): boolean {
    const { root, outputDir, cacheDir } = this.#project;
    if (path === root) return false;
    if (isWithin(cacheDir, path) || isWithin(siteFolder(this.#project), path)) return true;
    if (isWithin(outputDir, path)) return basename(path).startsWith('.');
    if (FOREIGN_FOLDER.test(basename(path))) return true;
    if (!stats?.isFile() && isBrokenLink(path)) this.#brokenLinks.add(path);
    return stats?.isFile() === true && (LITTER.test(basename(path)) || this.#kindOf(path) === undefined);
  }

  /** Starts afresh, because chokidar does not take up a link again once it has lost it. */
  #retryLinks(): void {
    const changed = [...this.#brokenLinks].filter((path) => !isBrokenLink(path));
    for (const path of changed) this.#brokenLinks.delete(path);
    const mended = changed.find((path) => existsSync(path));
    if (mended) void this.#open().then(() => this.#listener.onChange('input', mended));
  }

  #kindOf(path: string): ChangeKind | undefined {
    const { siteFile, sourcesDir, videosDir, fontsDir } = this.#project;
    if (path === siteFile) return 'settings';
    // Outside the usual folders, a spec can name only images.
    if (IMAGE_NAME.test(path) || isWithin(videosDir, path) || isWithin(fontsDir, path)) return 'input';
    if (isWithin(themeFolder(this.#project), path)) return 'site';
    if (!isWithin(sourcesDir, path)) return undefined;
    if (/\.toml$/i.test(path)) return 'spec';
    return /\.(md|markdown)$/i.test(path) ? 'site' : 'stray';
  }

  #isVideo(path: string): boolean {
    return isWithin(this.#project.videosDir, path) && !SUBTITLE_NAME.test(path);
  }

  #notice(event: string, path: string): void {
    if (isWithin(this.#project.outputDir, path)) {
      // What arrives there is our own work.
      if (event.startsWith('unlink')) this.#settle(path, QUIET_MS.other);
      return;
    }
    const kind = this.#kindOf(path);
    if (kind === undefined) return;
    if (kind === 'spec') {
      // One save can bring several events, and a late one would cancel the build that it asks for.
      const save = identifySave(path);
      if (save !== undefined && save === this.#lastSave) return;
      this.#lastSave = save;
    }
    if (kind !== 'input') this.#listener.onChange(kind, path);
    else if (this.#isVideo(path) && (event === 'add' || event === 'change')) {
      const isNew = !this.#settling.has(path);
      this.#settle(path, QUIET_MS.video);
      if (isNew) this.#listener.onArriving();
    } else this.#settle(path, QUIET_MS.other);
  }

  #settle(path: string, quietMs: number): void {
    clearTimeout(this.#settling.get(path));
    const release = (): void => {
      this.#settling.delete(path);
      this.#listener.onChange('input', path);
    };
    this.#settling.set(path, setTimeout(release, quietMs));
  }
}
