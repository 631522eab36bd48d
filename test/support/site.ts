// Projects with ready-made GIFs, and ways to look at the sites written from them.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { vi } from 'vitest';
import { start } from './cli.ts';
import { flatGif } from './gifs.ts';
import { makeProject, snapshot } from './project.ts';

export const TINY_GIF = flatGif(
  [0xff0000, 0x0000ff].map((colour) => ({ colour, delayCs: 20 })),
  { width: 32, height: 18 },
);

/** `specs` gives each slug's TOML. Every one gets a GIF beside it, so nothing needs ffmpeg. */
export function siteProject(specs, files = {}) {
  const sources = Object.entries(specs).flatMap(([slug, toml]) => [
    [`sources/${slug}.toml`, toml],
    [`sources/${slug}.gif`, TINY_GIF],
  ]);
  const settings = "title = 'Test'\nbase_url = 'https://example.com'\n";
  const root = makeProject({ 'site.toml': settings, ...Object.fromEntries(sources), ...files });
  const dir = join(root, 'output', '_site');
  return {
    root,
    dir,
    read: (name) => readFileSync(join(dir, name), 'utf8'),
    has: (name) => existsSync(join(dir, name)),
  };
}

/** The file that GitHub Pages would serve for a URL. */
function fileAt(dir, baseUrl, url) {
  const { href, pathname } = new URL(url, baseUrl);
  if (!href.startsWith(`${baseUrl}/`)) return undefined;
  const path = join(dir, decodeURIComponent(pathname.slice(new URL(`${baseUrl}/`).pathname.length)));
  return [path, `${path}.html`, join(path, 'index.html')].find(
    (name) => existsSync(name) && statSync(name).isFile(),
  );
}

const LINKS = {
  '.html':
    /(?:href|src|srcset|poster|data-url|data-link|data-index|property="og:(?:image|url)" content)="([^"]*)"/g,
  '.atom': /(?:href|src)=(?:"|&quot;)(.*?)(?:"|&quot;)/g,
  '.xml': /<loc>(.*?)<\/loc>/g,
  '.css': /url\("(.*?)"\)/g,
  '.json': /"(?:url|gif|thumbnail|still)":"(.*?)"/g,
  '.csv': /(https?:[^,\s]+)/g,
};

/** Links to the site's own host that lead nowhere, and how many were tried. */
export function checkLinks(dir, baseUrl) {
  const links = Object.entries(snapshot(dir)).flatMap(([name, text]) =>
    [...(LINKS[extname(name)] ? text.matchAll(LINKS[extname(name)]) : [])]
      .filter(([, link]) => !link.startsWith('#'))
      .map(([, link]) => ({ name, url: new URL(link, `${baseUrl}/${name}`) }))
      .filter(({ url }) => url.origin === new URL(baseUrl).origin),
  );
  const broken = links
    .filter(({ url }) => !fileAt(dir, baseUrl, url))
    .map(({ name, url }) => `${name}: ${url}`);
  return { broken, tried: links.length };
}

export async function listen(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };

/** Serves a site under a path, by the rules of GitHub Pages. */
export async function serveSite(dir, path) {
  const { url, close } = await listen((request, response) => {
    const found = fileAt(dir, url + path, url + request.url);
    const file = found ?? join(dir, '404.html');
    response.writeHead(found ? 200 : 404, {
      'content-type': TYPES[extname(file)] ?? 'application/octet-stream',
    });
    response.end(readFileSync(file));
  });
  return { baseUrl: url + path, close };
}

/** Runs `gifbuild site --serve` on a free port. `url` ends in a slash. */
export async function startServing(root, args = ['--serve', '--port', '0'], env = {}) {
  const run = start(root, ['site', ...args], { env });
  const address = () => {
    if (run.child.exitCode !== null) throw new Error(run.output());
    return /The site is at (\S+)\n/.exec(run.output())?.[1];
  };
  const url = await vi.waitUntil(address, { timeout: 120_000, interval: 20 });
  const stop = () => {
    run.child.kill('SIGINT');
    return run.done;
  };
  return { url, stop };
}
