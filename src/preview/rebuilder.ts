// Decides what to build after each change: the spec being edited first, and always from the last save.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { buildProject } from '../build/build.ts';
import type { BuildEvent, BuildResult } from '../build/types.ts';
import { listSpecFiles, type Project } from '../spec/project.ts';
import { loadSiteSettings } from '../spec/site.ts';
import { type Diagnostic, diagnose } from '../system/diagnostic.ts';
import { portablePath } from '../system/paths.ts';
import type { Board } from './board.ts';
import { type ChangeKind, Changes } from './changes.ts';
import { makeDraft } from './draft.ts';
import { currentSpecs, videoOf } from './subject.ts';

/** News for the terminal. What has been said already is not said again. */
export interface WatchListener {
  onEvent(event: BuildEvent): void;
  onNote(word: 'fresh' | 'waiting' | 'removed', slug: string, detail: string): void;
  onProblems(diagnostics: readonly Diagnostic[]): void;
  onCancelled(): void;
}

/** Long enough for an editor to finish writing, and too short to notice. */
const DEBOUNCE_MS = 10;
/** A fault that came of files moving under the build is overtaken by news of them within this time. */
const GRACE_MS = 300;
/** GIFs that are made from each other would otherwise go round for ever. */
const MAX_KNOCK_ONS = 8;

export class Rebuilder {
  /** The GIF that the page shows, which goes next after the one being edited. */
  viewed: string | undefined;
  readonly #project: Project;
  readonly #board: Board;
  readonly #listener: WatchListener;
  readonly #changes: Changes;
  readonly #pending = new Set<string>();
  /** Only checked, never built, until they are saved or found to be up to date. */
  readonly #dormant = new Set<string>();
  /** Paths of specs saved since the last look, oldest first. */
  readonly #savedPaths = new Set<string>();
  readonly #saved = new Set<string>();
  /** Built since the last look. Writing to output/ counts as no change, yet a spec may take its frames from there. */
  readonly #built = new Set<string>();
  #controller = new AbortController();
  #working: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isRunning = false;
  #knockOns = 0;

  constructor(project: Project, board: Board, listener: WatchListener) {
    this.#project = project;
    this.#board = board;
    this.#listener = listener;
    this.#changes = new Changes(project, {
      onChange: (kind, path) => this.#notice(kind, path),
      onArriving: () => this.#restart(),
      onFault: (thrown) => listener.onProblems(diagnose(thrown)),
    });
  }

  /** Builds these slugs, or by default all. */
  async start(slugs?: readonly string[]): Promise<void> {
    await this.#changes.ready;
    this.#takeStock();
    if (slugs) {
      for (const slug of this.#pending) if (!slugs.includes(slug)) this.#dormant.add(slug);
      this.#board.setProject({ edited: { slug: slugs[0], saves: 0 } });
    }
    this.#isRunning = true;
    this.#restart();
  }

  async close(): Promise<void> {
    this.#isRunning = false;
    const closing = this.#changes.close();
    clearTimeout(this.#timer);
    this.#controller.abort();
    await Promise.all([closing, this.#working]);
  }

  #notice(kind: ChangeKind, path: string): void {
    if (kind === 'stray') {
      // It is most likely an editor's temporary file, for which no build should be cancelled.
      void this.#working.then(() => this.#notice('input', path));
      return;
    }
    this.#board.touchSite();
    if (kind === 'site') return;
    if (kind === 'spec') {
      this.#savedPaths.delete(path);
      this.#savedPaths.add(path);
    } else {
      // The build itself knows what depends on what, and is quick to say that nothing does.
      for (const slug of this.#board.slugs) this.#pending.add(slug);
    }
    this.#knockOns = 0;
    this.#restart();
  }

  #restart(): void {
    if (!this.#isRunning) return;
    this.#controller.abort();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#controller = new AbortController();
      const { signal } = this.#controller;
      this.#working = this.#working.then(() => this.#work(signal));
    }, DEBOUNCE_MS);
  }

  async #work(signal: AbortSignal): Promise<void> {
    try {
      signal.throwIfAborted();
      this.#takeStock();
      if (!this.#checkSettings()) return;
      while (await this.#buildNext(signal)) signal.throwIfAborted();
    } catch (thrown) {
      this.#board.cancelBuilds();
      this.#listener.onCancelled();
      await sleep(GRACE_MS, undefined, { signal }).then(
        () => this.#showProblems(diagnose(thrown)),
        () => {},
      );
    }
  }

  /** Brings the board into line with the specs on disk. */
  #takeStock(): void {
    const board = this.#board;
    const slugs = new Map(
      listSpecFiles(this.#project).map(({ path, slug }) => [path.normalize('NFC'), slug]),
    );
    const present = new Set(slugs.values());
    const gone = board.slugs.filter((slug) => !present.has(slug));
    for (const slug of gone) {
      board.remove(slug);
      for (const set of [this.#pending, this.#dormant, this.#saved]) set.delete(slug);
      this.#listener.onNote('removed', slug, 'its spec is gone; `gifbuild clean` removes what was built');
    }
    for (const slug of present) {
      const state = board.summary(slug)?.state;
      if (!state) board.add(slug);
      // One that failed may have clashed with a name that is now free.
      if (!state || (state === 'failed' && gone.length > 0)) this.#pending.add(slug);
    }
    for (const path of this.#savedPaths) {
      const slug = slugs.get(path.normalize('NFC'));
      if (slug === undefined) continue;
      this.#pending.add(slug);
      this.#saved.add(slug);
      this.#dormant.delete(slug);
      board.setProject({ edited: { slug, saves: (board.state.edited?.saves ?? 0) + 1 } });
    }
    this.#savedPaths.clear();
  }

  #checkSettings(): boolean {
    const { value, diagnostics } = loadSiteSettings(this.#project);
    this.#showProblems(diagnostics);
    if (value) this.#board.setProject({ title: value.title });
    return value !== undefined;
  }

  #showProblems(diagnostics: readonly Diagnostic[]): void {
    if (JSON.stringify(diagnostics) === JSON.stringify(this.#board.state.diagnostics)) return;
    this.#board.setProject({ diagnostics });
    this.#listener.onProblems(diagnostics);
  }

  /** False when there is nothing left to do. */
  async #buildNext(signal: AbortSignal): Promise<boolean> {
    this.#queueKnockOns();
    this.#holdForVideos();
    if (this.#pending.size === 0) return false;
    const awake = [...this.#pending].filter((slug) => !this.#dormant.has(slug));
    const first = [this.#board.state.edited?.slug, this.viewed].find((slug) => slug && awake.includes(slug));
    if (first && this.#board.hasViewers) await this.#draft(first, signal);
    const dryRun = awake.length === 0;
    const onEvent = (event: BuildEvent): void => {
      if (event.type === 'result') this.#conclude(event.result, signal);
      else if (event.type !== 'warning') {
        this.#board.follow(event);
        this.#listener.onEvent(event);
      }
    };
    const slugs = first ? [first] : dryRun ? [...this.#pending] : awake;
    await buildProject(this.#project, { slugs, dryRun, signal, onEvent });
    return true;
  }

  /** Each is queued again when its video is whole. */
  #holdForVideos(): void {
    const arriving = this.#changes.arrivingVideos;
    if (arriving.length === 0) return;
    for (const spec of currentSpecs(this.#project, [...this.#pending])) {
      const video = videoOf(this.#project, spec);
      if (video === undefined || !arriving.includes(video)) continue;
      this.#pending.delete(spec.slug);
      if (this.#board.summary(spec.slug)?.state === 'waiting') continue;
      const reason = `${portablePath(this.#project.root, video)} may still be being written`;
      this.#board.set(spec.slug, { state: 'waiting', reasons: [reason], diagnostics: [] });
      this.#listener.onNote('waiting', spec.slug, reason);
    }
  }

  async #draft(slug: string, signal: AbortSignal): Promise<void> {
    const [{ status }] = await buildProject(this.#project, { slugs: [slug], dryRun: true, signal });
    if (status !== 'stale') return;
    this.#board.set(slug, { state: 'building', progress: 0 });
    // Whatever stops a draft stops the build too, which says it better.
    const draft = await makeDraft(this.#project, slug, signal).catch(() => undefined);
    signal.throwIfAborted();
    if (draft) this.#board.showDraft(slug, draft);
    // Lets word of it go out before the build takes the thread.
    await nextTurn();
  }

  #conclude(result: BuildResult, signal: AbortSignal): void {
    const { slug, status } = result;
    // After a newer change, this result may already be out of date.
    if (!signal.aborted) this.#pending.delete(slug);
    else if (status !== 'built') return;
    const wasDormant = this.#dormant.has(slug);
    if (status === 'fresh') this.#dormant.delete(slug);
    const wasSaved = this.#saved.delete(slug);
    if (status !== 'built' && !wasSaved && this.#board.showsAlready(result)) return;

    const hadFailed = this.#board.summary(slug)?.state === 'failed';
    this.#board.follow({ type: 'result', slug, result });
    if (!wasDormant) this.#listener.onEvent({ type: 'result', slug, result });
    if (status === 'fresh' && (wasSaved || hadFailed)) {
      this.#listener.onNote('fresh', slug, 'the GIF is as it was');
    }
    if (status === 'built') this.#built.add(slug);
  }

  #queueKnockOns(): void {
    const users = this.#board.usersOf([...this.#built]);
    this.#built.clear();
    if (users.length === 0 || ++this.#knockOns > MAX_KNOCK_ONS) return;
    for (const slug of users) this.#pending.add(slug);
  }
}
