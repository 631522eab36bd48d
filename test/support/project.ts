// Scratch folders, removed when the test file ends.

import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { afterAll } from 'vitest';

const folders = [];
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** Writes files, given as `{ 'relative/path': contents }`. */
export function writeFiles(root, files) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
}

export function makeFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'gifbuild-test-')));
  folders.push(root);
  writeFiles(root, files);
  return root;
}

export function makeProject(files = {}) {
  const root = makeFolder({ 'site.toml': "title = 'Test'\n", ...files });
  for (const name of ['sources', 'videos', 'fonts']) mkdirSync(join(root, name), { recursive: true });
  return root;
}

/** Every file under a folder, as `{ 'relative/path': contents }`. */
export function snapshot(dir) {
  const names = readdirSync(dir, { recursive: true }).filter((name) => statSync(join(dir, name)).isFile());
  return Object.fromEntries(
    names.sort().map((name) => [name.split(sep).join('/'), readFileSync(join(dir, name), 'latin1')]),
  );
}
