import { join } from 'node:path';
import { expect } from 'vitest';
import { gifbuild } from './cli.ts';
import { makeVideo } from './ffmpeg.ts';
import { makeProject } from './project.ts';

export const VIDEO = "[video]\nfile = 'film'\next = 'mp4'\n";
export const SPEC = `${VIDEO}[output]\nwidth = 96\n`;

export function videoProject(files = {}, graph = 'testsrc2=s=128x72:r=10:d=1') {
  const root = makeProject(files);
  makeVideo(join(root, 'videos/film.mp4'), graph);
  return root;
}

/** Builds, and gives the run with its results by slug, and `statuses` as `{ slug: status }`. */
export async function build(root, args = [], options = {}) {
  const run = await gifbuild(root, ['build', '--json', ...args], options);
  expect(run.stderr).not.toMatch(/unexpected fault|^\s+at /m);
  const results = run.stdout ? JSON.parse(run.stdout) : [];
  const bySlug = (pick) => Object.fromEntries(results.map((result) => [result.slug, pick(result)]));
  return { ...run, results: bySlug((result) => result), statuses: bySlug(({ status }) => status) };
}
