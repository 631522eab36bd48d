import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { renderGif, UserError } from '../../dist/index.js';
import { build, SPEC, videoProject } from '../support/builds.ts';
import { picture, svg } from '../support/pictures.ts';
import { makeFolder, snapshot } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const scratch = makeFolder();
const outer = makeFolder({ 'secret.png': picture('blue'), 'root/red.png': picture('red') });
const root = join(outer, 'root');
const still = { frame: [{ image: 'red.png' }] };

beforeAll(() => {
  for (const name of ['TMPDIR', 'TMP', 'TEMP']) vi.stubEnv(name, scratch);
});
afterAll(() => void vi.unstubAllEnvs());

test('gives the bytes that the same spec builds in a project, and leaves no file', async () => {
  const project = videoProject({
    'sources/a.toml': `${SPEC}max_size = '9kb'\n[[caption]]\ntext = 'Hi'\nsize = 20\n`,
  });
  const { results } = await build(project);
  const before = snapshot(project);
  const fractions = [];
  const { bytes, report, diagnostics } = await renderGif(
    {
      video: { file: join(project, 'videos/film.mp4'), start: undefined },
      output: { width: 96, max_size: '9kb', colour_count: 3 },
      caption: [{ text: 'Hi', size: 20 }],
    },
    { root: project, onProgress: (fraction) => fractions.push(fraction) },
  );
  expect(Buffer.from(bytes)).toEqual(readFileSync(join(project, 'output/a.gif')));
  expect(report).toEqual(results.a.report);
  expect(diagnostics).toMatchObject([{ severity: 'warning', key: ['output', 'colour_count'] }]);
  expect([fractions.toSorted((a, b) => a - b), fractions.at(-1)]).toEqual([fractions, 1]);
  expect(snapshot(project)).toEqual(before);
  expect(readdirSync(scratch).filter((name) => name.startsWith('.gifbuild'))).toEqual([]);
});

test('bad input rejects with a UserError that names the key', async () => {
  const thrown = await renderGif({ ...still, output: { fps: 'fast' } }, { root }).catch((fault) => fault);
  expect(thrown).toBeInstanceOf(UserError);
  expect(thrown.diagnostics).toMatchObject([
    { key: ['output', 'fps'], message: "output.fps cannot be 'fast'" },
  ]);
  await expect(renderGif({}, { root })).rejects.toThrow('names no source');
  await expect(renderGif({ video: { file: 'absent.mp4' } }, { root })).rejects.toThrow(
    'absent.mp4 is missing',
  );
  await expect(renderGif('clip.mp4')).rejects.toThrow(TypeError);
});

test.each([
  { frame: [{ image: '../secret.png' }] },
  { frame: [{ image: '../*.png' }] },
  { frame: [{ image: join(outer, 'secret.png') }] },
  { video: { file: '../secret.png' } },
  { VIDEO: { FILE: '..\\absent.mp4' } },
  { video: { file: 'red.png' }, subtitles: { file: '../absent.srt' } },
  { ...still, caption: [{ text: 'a', font: '../absent.ttf' }] },
  { ...still, overlay: [{ image: '../secret.png' }] },
])('%j may not leave the root', (spec) =>
  expect(renderGif(spec, { root })).rejects.toThrow('outside the root'),
);

test.skipIf(process.platform === 'win32')('nor may a symbolic link, or a link in an SVG', async () => {
  symlinkSync('../secret.png', join(root, 'link.png'));
  await expect(renderGif({ frame: [{ image: 'link.png' }] }, { root })).rejects.toThrow('outside the root');
  for (const href of ['link.png', '../secret.png']) {
    writeFileSync(join(root, 'a.svg'), svg(`<image href="${href}" width="8" height="8"/>`));
    await expect(renderGif({ svg: { file: 'a.svg' } }, { root })).rejects.toThrow('outside');
  }
});

test('of fifty calls at once, those aborted reject, running or waiting, and the others are whole', async () => {
  const controllers = Array.from({ length: 50 }, () => new AbortController());
  const calls = controllers.map(({ signal }, index) =>
    renderGif(
      { ...still, output: { width: 8 + index } },
      { root, signal, onProgress: () => index === 1 && abort() },
    ),
  );
  const abort = () => {
    for (const index of [1, 40]) controllers[index].abort();
  };
  const outcomes = (await Promise.allSettled(calls)).map(
    ({ value, reason }) => reason?.name ?? view(value.bytes).width,
  );
  expect(outcomes).toEqual(
    controllers.map((_, index) => ([1, 40].includes(index) ? 'AbortError' : 8 + index)),
  );
  expect(readdirSync(scratch).filter((name) => name.startsWith('.gifbuild'))).toEqual([]);
});

test('SpecInput takes the keys and values of a spec, and no others', () => {
  const folder = makeFolder({
    'program.mts': `import type { SpecInput } from ${JSON.stringify(resolve('dist/index.js'))};
      export const good: SpecInput = {
        video: { file: 'a.mp4', start: '1:24', duration: 3, crop: { width: 10, height: 10 } },
        output: { max_size: '1mb', fps: 12.5, colours: 'auto', shrink: ['fps'], denoise: true, loop: 'once' },
        caption: [{ text: 'Hi', colour: 'red', from: 0.5 }],
      };
      // @ts-expect-error
      export const key: SpecInput = { output: { max_sise: 1 } };
      // @ts-expect-error
      export const value: SpecInput = { output: { direction: 'sideways' } };`,
  });
  const args = ['--noEmit', '--strict', '--module', 'nodenext', '--skipLibCheck', 'program.mts'];
  const { status, stdout } = spawnSync(
    process.execPath,
    [resolve('node_modules/typescript/bin/tsc'), ...args],
    { cwd: folder },
  );
  expect([status, stdout.toString()]).toEqual([0, '']);
});
