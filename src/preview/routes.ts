// Everything that the preview serves. No address is ever turned into a path: each is looked up in a table.
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { builtInFonts } from '../media/fonts/folders.ts';
import { contentTypeOf } from '../site/publish/uploads.ts';
import { packagePath } from '../system/package.ts';
import type { Board } from './board.ts';
import type { Inspector } from './inspector.ts';
import type { Handler, Reply } from './server.ts';
import { SITE_PREFIX, type SitePreview } from './site-preview.ts';

export interface Sources {
  readonly board: Board;
  readonly inspector: Inspector;
  readonly site: SitePreview;
  onView(slug: string): void;
}

const PAGE_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'";
const RECONNECT_MS = 500;

/** From an address to a file of the package. */
function ownFiles(): Map<string, string> {
  const files = new Map([
    ['/', packagePath('preview/index.html')],
    ['/page.js', packagePath('dist/preview/page.js')],
  ]);
  for (const name of readdirSync(packagePath('preview')))
    files.set(`/${name}`, packagePath(`preview/${name}`));
  for (const path of builtInFonts()) files.set(`/fonts/${basename(path)}`, path);
  return files;
}

export function createHandler(sources: Sources): Handler {
  const files = ownFiles();
  return async (url, signal) => {
    const path = files.get(url.pathname);
    if (path !== undefined) {
      return {
        type: contentTypeOf(path),
        headers: { 'Content-Security-Policy': PAGE_POLICY },
        body: await readFile(path),
      };
    }
    if (`${url.pathname}/`.startsWith(SITE_PREFIX)) return sources.site.serve(url);
    if (url.pathname !== '/api/events') return aboutGif(url, sources, signal);
    return {
      type: 'text/event-stream',
      body: (send) =>
        sources.board.subscribe((update) =>
          send(`retry: ${RECONNECT_MS}\ndata: ${JSON.stringify(update)}\n\n`),
        ),
    };
  };
}

function json(value: unknown): Reply | undefined {
  return value === undefined ? undefined : { type: 'application/json', body: JSON.stringify(value) };
}

async function aboutGif(
  { pathname, searchParams }: URL,
  { board, inspector, onView }: Sources,
  signal: AbortSignal,
): Promise<Reply | undefined> {
  const summary = board.summary(searchParams.get('slug') ?? '');
  if (!summary) return undefined;
  const { slug, built, state } = summary;
  const numberOf = (name: string): number => Number.parseFloat(searchParams.get(name) ?? '');
  switch (pathname) {
    case '/api/detail':
      onView(slug);
      return json(board.detail(slug));
    case '/api/gif': {
      const body = board.gif(slug, searchParams.get('edition'));
      return body && { type: 'image/gif', body };
    }
    case '/api/timeline':
      return built && state !== 'waiting' ? json(await inspector.timeline(slug, built.version)) : undefined;
    case '/api/frame': {
      const body = built && (await inspector.frame(slug, built.version, numberOf('position')));
      return body && { type: 'application/octet-stream', body };
    }
    case '/api/still': {
      const seconds = numberOf('seconds');
      const still = await inspector.still(slug, Number.isFinite(seconds) ? seconds : undefined, signal);
      return (
        still && { type: 'image/png', headers: { Framing: JSON.stringify(still.framing) }, body: still.png }
      );
    }
    default:
      return undefined;
  }
}
