// Serves the site, scheduled GIFs included. It is generated on request, in the cache and never in output/_site.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../../spec/project.ts';
import { diagnose } from '../../system/diagnostic.ts';
import type { PreviewState } from '../state.ts';
import type { Reply, Route, RouteRequest } from './http.ts';
import { SiteHost } from './site-host.ts';

const SITE_ROOT = '/site';

export class SitePreview {
  readonly #project: Project;
  readonly #state: PreviewState;
  readonly #folder: string;
  readonly #controller = new AbortController();
  #host: SiteHost | undefined;
  #revision: number | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(project: Project, state: PreviewState) {
    this.#project = project;
    this.#state = state;
    this.#folder = join(project.cacheDir, 'preview-site');
  }

  routes(): Route[] {
    const handle: Route['handle'] = (request) => this.#serve(request);
    return [
      { path: SITE_ROOT, handle },
      { path: `${SITE_ROOT}/*`, handle },
    ];
  }

  /** Requests are served one at a time, so that none reads the folder while it is being replaced. */
  #serve(request: RouteRequest): Promise<Reply | undefined> {
    const reply = this.#queue
      .then(() => this.#refresh(request.url.origin))
      .then(() => this.#host?.reply(request));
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
    if (this.#revision === siteRevision && (!this.#host || existsSync(this.#folder))) return;
    this.#revision = siteRevision;
    try {
      const { generateSite } = await import('../../site/generate.ts');
      const { redirects, warnings } = await generateSite(this.#project, {
        outDir: this.#folder,
        baseUrl: origin + SITE_ROOT,
        includeFuture: true,
        signal: this.#controller.signal,
      });
      this.#host = new SiteHost(this.#folder, SITE_ROOT, redirects);
      this.#state.setProject({ siteDiagnostics: warnings });
    } catch (thrown) {
      this.#state.setProject({ siteDiagnostics: diagnose(thrown) });
    }
  }
}
