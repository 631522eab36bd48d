// Runs `gifbuild watch`, and listens to it as the page does.
import { utimesSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished, vi } from 'vitest';
import { start } from '../support/cli.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { picture } from '../support/pictures.ts';
import { view } from '../support/viewer.ts';

export const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];
export const IMAGES = {
  'sources/red.png': picture('#f00'),
  'sources/green.png': picture('#0f0'),
  'sources/blue.png': picture('#00f'),
};

export const framesOf = (...names) =>
  names.map((name) => `[[frame]]\nimage = '${name}.png'\ndelay = 0.5\n`).join('');

export const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 });

/** Dated long ago, so that it is not taken for one that is still being copied. */
export function oldVideo(path, graph = 'testsrc2=s=160x120:r=10:d=3') {
  makeVideo(path, graph);
  utimesSync(path, 1e9, 1e9);
}

/** The top left pixel of a built GIF as text, or nothing if it has not been built. */
export function cornerOf(root, slug) {
  try {
    return String(view(join(root, 'output', `${slug}.gif`)).frames[0].pixel(0, 0));
  } catch {
    return undefined;
  }
}

/** `gifs` holds each GIF's latest summary, and `history` all that were sent. It stops when the test ends. */
export async function watch(root, args = ['--port', '0'], env = {}) {
  const run = start(root, ['watch', ...args], { env });
  const stop = () => {
    run.child.kill();
    return run.done;
  };
  onTestFinished(stop);
  const [url] = await until(() => /http:\/\/127\.0\.0\.1:\d+\//.exec(run.output()));
  const watcher = { ...run, url, stop, gifs: new Map(), history: [], project: undefined };
  get(`${url}api/events`, (response) => {
    const lines = createInterface({ input: response }).on('error', () => {});
    lines.on('line', (line) => {
      if (!line.startsWith('data: ')) return;
      const { project, gifs, removed } = JSON.parse(line.slice(6));
      watcher.project = project;
      watcher.history.push(...gifs);
      for (const gif of gifs) watcher.gifs.set(gif.slug, gif);
      for (const slug of removed) watcher.gifs.delete(slug);
    });
  }).on('error', () => {});
  await until(() => watcher.project);
  return Object.assign(watcher, {
    reaches: (slug, state) => until(() => watcher.gifs.get(slug)?.state === state),
    shows: (slug, colour) => until(() => cornerOf(root, slug) === String(colour)),
    ask: (route, parameters) => fetch(`${url}api/${route}?${new URLSearchParams(parameters)}`),
    builds: (slug) =>
      run
        .output()
        .split('\n')
        .filter((line) => line.startsWith(`built   ${slug} `)).length,
  });
}
