import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder } from '../support/project.ts';

/** Enough of the package for `--help`, with no cache yet. */
function install() {
  const root = makeFolder();
  mkdirSync(join(root, 'dist/bundle'), { recursive: true });
  const bundles = readdirSync('dist/bundle').filter((name) => name.endsWith('.cjs'));
  for (const name of ['package.json', 'dist/cli.cjs', ...bundles.map((each) => `dist/bundle/${each}`)])
    cpSync(name, join(root, name));
  const help = (...command) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [
      join(root, 'dist/cli.cjs'),
      ...command,
      '--help',
    ]);
    expect([status, `${stderr}`]).toEqual([0, '']);
    return `${stdout}`;
  };
  const cache = join(root, 'dist/bundle/cache');
  return { root, help, cache, cached: () => readdirSync(cache).map((name) => join(cache, name)) };
}

test('compiled code is saved once, and made again if it is damaged', () => {
  const { help, cached } = install();
  const first = help();
  const inodes = () => cached().map((path) => statSync(path).ino);
  const saved = inodes();
  expect(saved.length).toBeGreaterThan(1);
  expect([help(), inodes()]).toEqual([first, saved]);

  const damaged = cached().map((path) => readFileSync(path).fill(0xff, 100, 400));
  for (const [at, path] of cached().entries()) writeFileSync(path, damaged[at]);
  expect(help()).toBe(first);
  expect(cached().filter((path, at) => readFileSync(path).equals(damaged[at]))).toEqual([]);
});

test('another command adds its functions to the bundles that both load, once', () => {
  const { help, cached } = install();
  help('clean');
  const shared = cached();
  const bytes = () => shared.reduce((sum, path) => sum + statSync(path).size, 0);
  const before = bytes();
  help();
  expect(bytes()).toBeGreaterThan(before);

  const inodes = () => cached().map((path) => statSync(path).ino);
  const saved = inodes();
  help('clean');
  help();
  expect(inodes()).toEqual(saved);
});

test('a new version of the same length is not run from the old cache', () => {
  const { root, help } = install();
  expect(help()).toContain('make for GIFs');
  const path = join(root, 'dist/bundle/start.cjs');
  writeFileSync(path, readFileSync(path, 'utf8').replace('make for GIFs', 'bake for GIFs'));
  expect(help()).toContain('bake for GIFs');
});

test('the command also runs by the name that its file had in earlier releases', () => {
  const { status, stdout } = spawnSync(process.execPath, ['dist/cli.js', '--version']);
  expect([status, `${stdout}`]).toEqual([0, expect.stringMatching(/^\d+\./)]);
});

test('it runs where no cache can be written', () => {
  const { help, cache } = install();
  writeFileSync(cache, 'not a folder');
  expect(help()).toContain('make for GIFs');
});
