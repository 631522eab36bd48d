// Serves the site, scheduled GIFs included. It is generated on request, in the cache and never in output/_site.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { contentTypeOf } from '../../site/publish/uploads.ts';
import type { Project } from '../../spec/project.ts';
import { diagnose } from '../../system/diagnostic.ts';
import { filesUnder } from '../../system/files.ts';
import type { PreviewState } from '../state.ts';
import type { Reply, Route } from './http.ts';

const SITE_PREFIX = '/site/';

export class SitePreview {
  readonly #project: Project;
  readonly #state: PreviewState;
  readonly #folder: string;
  readonly #controller = new AbortController();
  #files: ReadonlySet<string> = new Set();
  #revision: number | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(project: Project, state: PreviewState) {
    this.#project = project;
    this.#state = state;
    this.#folder = join(project.cacheDir, 'preview-site');
  }

  routes(): Route[] {
    const handle: Route['handle'] = ({ url }) => this.#serve(url);
    return [
      { path: SITE_PREFIX.slice(0, -1), handle },
      { path: `${SITE_PREFIX}*`, handle },
    ];
  }

  /** Requests are served one at a time, so that none reads the folder while it is being replaced. */
  #serve(url: URL): Promise<Reply | undefined> {
    const reply = this.#queue.then(() => this.#refresh(url.origin)).then(() => this.#read(url));
    this.#queue = reply.catch(() => {});
    return reply;
  }

  async close(): Promise<void> {
    this.#controller.abort();
    await this.#queue;
  }

  /** A site that cannot be made leaves the last good one in place. */
  async #refresh(origin: string): Promise<void> {
    const { siteRevision } = this.#state.projectState;
    if (this.#revision === siteRevision && (this.#files.size === 0 || existsSync(this.#folder))) return;
    this.#revision = siteRevision;
    try {
      const { generateSite } = await import('../../site/generate.ts');
      const { warnings } = await generateSite(this.#project, {
        outDir: this.#folder,
        baseUrl: origin + SITE_PREFIX.slice(0, -1),
        includeFuture: true,
        signal: this.#controller.signal,
      });
      this.#files = new Set(filesUnder(this.#folder));
      this.#state.setProject({ siteDiagnostics: warnings });
    } catch (thrown) {
      this.#state.setProject({ siteDiagnostics: diagnose(thrown) });
    }
  }

  /** Only names that the site wrote are looked up, so no address can lead out of it. */
  async #read({ pathname }: URL): Promise<Reply | undefined> {
    const address = decodeURIComponent(pathname.slice(SITE_PREFIX.length)).normalize('NFC');
    const names =
      address === '' || address.endsWith('/')
        ? [`${address}index.html`]
        : [address, `${address}.html`, `${address}/index.html`];
    const found = names.find((name) => this.#files.has(name));
    const name = found ?? '404.html';
    if (!this.#files.has(name)) return undefined;
    return {
      status: found ? 200 : 404,
      type: contentTypeOf(name),
      body: await readFile(join(this.#folder, name)),
    };
  }
}
