// The state of every GIF, as the page and the terminal show it.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { readRecord } from '../build/record.ts';
import type { BuildEvent, BuildResult } from '../build/types.ts';
import { fileName } from '../cache/fingerprints.ts';
import { outputPath, type Project } from '../spec/project.ts';
import { digest } from '../system/digest.ts';
import { statIfExists } from '../system/files.ts';
import type { Draft } from './draft.ts';
import type { Edition, GifDetail, GifSummary, ProjectState, Update } from './page/protocol.ts';

type Entry = Omit<GifDetail, 'report' | 'draft' | 'previous' | 'hasDraft' | 'warnings'>;

const STATES = { built: 'ready', fresh: 'ready', kept: 'kept', stale: 'stale', failed: 'failed' } as const;
const PROGRESS_STEPS = 10;
/** Earlier builds are kept for this many of the GIFs built most lately. */
const MAX_PREVIOUS = 8;

export class Board {
  readonly #project: Project;
  readonly #entries = new Map<string, Entry>();
  readonly #listeners = new Set<(update: Update) => void>();
  readonly #changed = new Set<string>();
  /** What output/ held as each build under way began. */
  readonly #replaced = new Map<string, Buffer>();
  readonly #previous = new Map<string, Edition & { readonly gif: Buffer }>();
  readonly #inputs = new Map<string, readonly string[]>();
  #draft: (Draft & Edition & { readonly slug: string }) | undefined;
  #state: ProjectState;
  #revision = 0;
  #isAnnouncing = false;

  constructor(project: Project) {
    this.#project = project;
    this.#state = { title: basename(project.root), diagnostics: [], siteDiagnostics: [], siteRevision: 0 };
  }

  get state(): ProjectState {
    return this.#state;
  }

  get slugs(): string[] {
    return [...this.#entries.keys()];
  }

  get hasViewers(): boolean {
    return this.#listeners.size > 0;
  }

  /** Tells the listener everything, then each change. Returns the way to stop. */
  subscribe(listener: (update: Update) => void): () => void {
    this.#listeners.add(listener);
    listener({ ...this.#updateOf(this.slugs), isWhole: true });
    return () => this.#listeners.delete(listener);
  }

  summary(slug: string): GifSummary | undefined {
    const entry = this.#entries.get(slug);
    if (!entry) return undefined;
    const { state, progress, built, revision, diagnostics } = entry;
    const warnings = diagnostics.filter(({ severity }) => severity === 'warning').length;
    return { slug, state, progress, built, revision, warnings, hasDraft: this.#draft?.slug === slug };
  }

  detail(slug: string): GifDetail | undefined {
    const [entry, summary] = [this.#entries.get(slug), this.summary(slug)];
    if (!entry || !summary) return undefined;
    const report = readRecord(this.#project, slug)?.report;
    const draft = summary.hasDraft ? this.#draft : undefined;
    const previous = this.#previous.get(slug);
    return {
      ...entry,
      ...summary,
      // A record may speak of a GIF that has since been replaced by hand.
      report: report?.bytes === entry.built?.bytes ? report : undefined,
      draft: draft && { version: draft.version, bytes: draft.bytes, timeline: draft.timeline },
      previous: previous && { version: previous.version, bytes: previous.bytes },
    };
  }

  gif(slug: string, edition: string | null): Uint8Array | undefined {
    if (edition === 'draft') return this.#draft?.slug === slug ? this.#draft.gif : undefined;
    if (edition === 'previous') return this.#previous.get(slug)?.gif;
    return this.#entries.has(slug) ? this.#readBuilt(slug) : undefined;
  }

  /** Whether a result is no news. A GIF that is still fresh keeps the warnings of its build. */
  showsAlready({ slug, status, diagnostics }: BuildResult): boolean {
    const entry = this.#entries.get(slug);
    if (entry?.state !== STATES[status] || entry.built?.version !== this.#builtEdition(slug)?.version)
      return false;
    return status === 'fresh' || JSON.stringify(diagnostics) === JSON.stringify(entry.diagnostics);
  }

  /** The GIFs that were made from any of these. */
  usersOf(slugs: readonly string[]): string[] {
    const outputs = new Set(
      slugs.map((slug) => fileName(this.#project.root, outputPath(this.#project, slug))),
    );
    return [...this.#inputs]
      .filter(([, names]) => names.some((name) => outputs.has(name)))
      .map(([user]) => user);
  }

  setProject(changes: Partial<ProjectState>): void {
    this.#state = { ...this.#state, ...changes };
    this.#announce();
  }

  touchSite(): void {
    this.setProject({ siteRevision: this.#state.siteRevision + 1 });
  }

  add(slug: string): void {
    const built = this.#builtEdition(slug);
    this.#entries.set(slug, {
      slug,
      state: 'queued',
      progress: 0,
      built,
      revision: 0,
      diagnostics: [],
      reasons: [],
    });
    this.set(slug, {});
  }

  remove(slug: string): void {
    this.#endBuild(slug);
    this.#entries.delete(slug);
    this.#inputs.delete(slug);
    this.#previous.delete(slug);
    this.#announce(slug);
  }

  set(slug: string, changes: Partial<Entry>): void {
    const entry = this.#entries.get(slug);
    if (!entry) return;
    this.#entries.set(slug, { ...entry, ...changes, revision: ++this.#revision });
    this.#announce(slug);
  }

  showDraft(slug: string, draft: Draft): void {
    const displaced = this.#draft?.slug;
    this.#draft = { ...draft, slug, version: digest(draft.gif), bytes: draft.gif.length };
    if (displaced !== undefined) this.set(displaced, {});
    this.set(slug, {});
  }

  follow(event: BuildEvent): void {
    if (event.type === 'result') this.#conclude(event.result);
    else if (event.type === 'start') {
      const gif = this.#readBuilt(event.slug);
      if (gif) this.#replaced.set(event.slug, gif);
      this.set(event.slug, { state: 'building', progress: 0 });
    } else if (event.type === 'progress') {
      const entry = this.#entries.get(event.slug);
      const fraction = (event.fraction + Number(event.stage === 'encoding')) / 2;
      const progress = Math.floor(fraction * PROGRESS_STEPS) / PROGRESS_STEPS;
      if (!entry || progress <= entry.progress) return;
      this.#entries.set(event.slug, { ...entry, progress });
      this.#announce(event.slug);
    }
  }

  /** Puts whatever was cancelled back in the queue. */
  cancelBuilds(): void {
    this.#replaced.clear();
    for (const { slug, state } of this.#entries.values()) {
      if (state === 'building') this.set(slug, { state: 'queued', progress: 0 });
    }
  }

  #conclude({ slug, status, diagnostics, reasons, seconds }: BuildResult): void {
    const gif = this.#replaced.get(slug);
    if (status === 'built' && gif) {
      this.#previous.delete(slug);
      this.#previous.set(slug, { gif, version: digest(gif), bytes: gif.length });
      const [oldest] = this.#previous.keys();
      if (this.#previous.size > MAX_PREVIOUS) {
        this.#previous.delete(oldest);
        this.set(oldest, {});
      }
    }
    this.#endBuild(slug);
    this.#inputs.set(slug, Object.keys(readRecord(this.#project, slug)?.inputs ?? {}));
    const built = this.#builtEdition(slug);
    if (built?.version !== this.#entries.get(slug)?.built?.version) this.touchSite();
    this.set(slug, {
      state: STATES[status],
      progress: 0,
      built,
      diagnostics,
      reasons,
      buildSeconds: seconds,
    });
  }

  #endBuild(slug: string): void {
    this.#replaced.delete(slug);
    if (this.#draft?.slug === slug) this.#draft = undefined;
  }

  /** An output that cannot be read counts as none here; the build says why. */
  #builtEdition(slug: string): Edition | undefined {
    try {
      const stats = statIfExists(outputPath(this.#project, slug));
      if (!stats?.isFile()) return undefined;
      return { version: `${stats.size}-${stats.mtimeMs}-${stats.ino}`, bytes: stats.size };
    } catch {
      return undefined;
    }
  }

  #readBuilt(slug: string): Buffer | undefined {
    try {
      return readFileSync(outputPath(this.#project, slug));
    } catch {
      return undefined;
    }
  }

  #updateOf(slugs: readonly string[]): Update {
    return {
      isWhole: false,
      project: this.#state,
      gifs: slugs.flatMap((slug) => this.summary(slug) ?? []),
      removed: slugs.filter((slug) => !this.#entries.has(slug)),
    };
  }

  /** Changes made together go out as one message. */
  #announce(slug?: string): void {
    if (slug !== undefined) this.#changed.add(slug);
    if (this.#isAnnouncing) return;
    this.#isAnnouncing = true;
    setImmediate(() => {
      const update = this.#updateOf([...this.#changed]);
      this.#changed.clear();
      this.#isAnnouncing = false;
      for (const listener of this.#listeners) listener(update);
    });
  }
}
