// Scratch projects, the compiled command, and the folder that the pictures go to.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(REPOSITORY, 'dist/cli.cjs');

const folders = [];
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export function makeFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'gifbuild-pictures-')));
  return folders.at(-1);
}

/** Runs a script with Node, and gives all that it printed. A warning is a failure: no picture should come with one. */
export function runNode(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  const printed = stdout + stderr;
  if (status !== 0 || /\bwarning:/.test(printed)) throw new Error(`${args.join(' ')} said:\n${printed}`);
  return printed;
}

export function gifbuild(cwd, ...args) {
  return runNode(cwd, CLI, ...args);
}

/** Makes a project as `gifbuild init` does, with this repository's videos, and with `gifbuild` there to import. */
export function startProject(root) {
  gifbuild(root, 'init');
  cpSync(join(REPOSITORY, 'videos'), join(root, 'videos'), { recursive: true });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(REPOSITORY, join(root, 'node_modules/gifbuild'), 'junction');
  return root;
}

export function savePicture(name, bytes) {
  const path = join(REPOSITORY, 'docs/images', name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.partial`, bytes);
  renameSync(`${path}.partial`, path);
  console.log(`docs/images/${name}`.padEnd(44), `${Math.round(bytes.length / 1024)} KB`.padStart(7));
}
