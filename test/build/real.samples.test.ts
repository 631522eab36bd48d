import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build } from '../support/builds.ts';
import { FFMPEG_BUILDS } from '../support/ffmpeg.ts';
import { makeFolder, makeProject, snapshot } from '../support/project.ts';
import { samplePath } from '../support/samples.ts';
import { view } from '../support/viewer.ts';

const CLIPS = Object.entries(JSON.parse(readFileSync(samplePath('footage/clips.json'), 'utf8')));

const spec = ({ file, start }, limit) => `
[video]
file = '${file}'
start = ${start}
crop = '400:224:120:40'
[[clip]]
start = 2
end = 3
[[clip]]
start = 0
end = 1.5
[output]
width = 320
fps = 18
${limit ? `max_size = ${limit}` : ''}
[[caption]]
text = 'Real footage'
placement = 'bc'
`;

test.each(FFMPEG_BUILDS)(
  'real footage builds with clips, a crop, a caption and a tight limit on $name',
  async ({ path }) => {
    const attempt = async (limits) => {
      const root = makeProject(
        Object.fromEntries(CLIPS.map(([name, clip]) => [`sources/${name}.toml`, spec(clip, limits[name])])),
      );
      for (const [, { file }] of CLIPS) symlinkSync(samplePath('footage', file), join(root, 'videos', file));
      const { stderr, results } = await build(root, [], { env: { FFMPEG_PATH: path } });
      expect(stderr).toBe('');
      return { root, results };
    };
    const { results } = await attempt({});
    const limits = Object.fromEntries(
      CLIPS.map(([name]) => [name, Math.floor(results[name].report.bytes * 0.6)]),
    );
    const { root } = await attempt(limits);
    for (const [name] of CLIPS) {
      const gif = join(root, `output/${name}.gif`);
      expect(view(gif)).toMatchObject({ width: 320, height: 179, totalCs: 250 });
      expect(statSync(gif).size, name).toBeLessThanOrEqual(limits[name]);
      expect(statSync(gif).size, name).toBeGreaterThanOrEqual(limits[name] * 0.95);
    }
  },
);

test('a site made for the original scripts builds unchanged, and survives losing its videos', {
  timeout: 400_000,
}, async () => {
  const root = makeFolder();
  execFileSync('/usr/bin/python3', [samplePath('tools/stage-existing-site'), root]);
  const sources = snapshot(join(root, 'source'));
  const { status, results } = await build(root);
  expect(status).toBe(0);
  const built = Object.values(results).filter((result) => result.status === 'built');
  expect([Object.keys(results).length, built.length]).toEqual([39, 38]);
  for (const { slug, report } of built) {
    expect(statSync(join(root, `output/${slug}.gif`)).size, slug).toBeLessThanOrEqual(
      report.maxBytes ?? Infinity,
    );
  }
  expect(snapshot(join(root, 'source'))).toEqual(sources);

  const outputs = JSON.stringify(snapshot(join(root, 'output')));
  for (const name of ['videos', '.gifbuild']) rmSync(join(root, name), { recursive: true });
  const again = await build(root);
  expect([again.status, ...new Set(Object.values(again.statuses))]).toEqual([0, 'kept']);
  expect(JSON.stringify(snapshot(join(root, 'output'))) === outputs).toBe(true);
});
