// Remembers which specs needed nothing, and the stamps of every file that said so. While those stand,
// a build reads no spec and loads no parser.
import { sep } from 'node:path';
import type { Project, SourceFile } from '../spec/project.ts';
import { packagePath } from '../system/package.ts';
import { MemoFile } from './memo-file.ts';
import { type Stamp, stampOf } from './stamps.ts';
import type { BuildResult } from './types.ts';

interface Entry {
  /** Relative to the project where they lie inside it. */
  readonly paths: readonly string[];
  readonly stamps: string;
  readonly result: BuildResult;
}

/** What later runs should report, and the files on which that rests. */
export interface Verdict {
  readonly result: BuildResult;
  readonly read: readonly string[];
  /** Written by this run, so recent by nature. */
  readonly written: readonly string[];
  /** Those among them that were there. A file that has since gone leaves no time to show it. */
  readonly present: readonly string[];
}

export class SettledSpecs {
  readonly #root: string;
  readonly #memo: MemoFile<Entry>;
  readonly #startedMs = Date.now();
  readonly #stamps = new Map<string, string>();

  constructor(project: Project) {
    this.#root = project.root + sep;
    // Another gifbuild may read the same spec differently.
    const validity = `${stampOf(packagePath('dist/cli.js')).text} ${stampOf(project.siteFile).text}`;
    this.#memo = new MemoFile(project, 'settled', validity);
  }

  resultOf(file: SourceFile): BuildResult | undefined {
    const entry = this.#memo.get(this.#relative(file.path));
    return entry?.paths.map((path) => this.#stampText(path)).join() === entry?.stamps
      ? entry?.result
      : undefined;
  }

  remember(file: SourceFile, { result, read, written, present }: Verdict): void {
    const paths = [...read, ...written];
    const stamps: Stamp[] = paths.map(stampOf);
    if (!stamps.slice(0, read.length).every((stamp) => stamp.isSettledBy(this.#startedMs))) return;
    if (paths.some((path, at) => stamps[at].text === '' && present.includes(path))) return;
    this.#memo.set(this.#relative(file.path), {
      paths: paths.map((path) => this.#relative(path)),
      stamps: stamps.map((stamp) => stamp.text).join(),
      result,
    });
  }

  save(files: readonly SourceFile[]): void {
    let present: Set<string> | undefined;
    this.#memo.save((key) => {
      present ??= new Set(files.map((file) => this.#relative(file.path)));
      return present.has(key);
    });
  }

  #relative(path: string): string {
    return path.startsWith(this.#root) ? `.${sep}${path.slice(this.#root.length)}` : path;
  }

  #stampText(path: string): string {
    let text = this.#stamps.get(path);
    if (text === undefined) {
      text = stampOf(path.startsWith('.') ? this.#root + path.slice(2) : path).text;
      this.#stamps.set(path, text);
    }
    return text;
  }
}
