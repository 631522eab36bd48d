// Looking at files, and writing them so that a crash never leaves half of one.
import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';

const TEMPORARY_NAME = /^\.gifbuild-(\d+)-\w+\.tmp$/;
const BUSY_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const BUSY_PAUSES_MS = [10, 40, 150, 300, 500, 1000];

/** A fresh name in the folder of `path`. It holds our process id, so that a dead run's files can be told from a live run's. */
export function temporaryBeside(path: string): string {
  return join(dirname(path), `.gifbuild-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** Whether this is the name of a temporary file whose writer has died. */
export function isAbandonedTemporary(name: string): boolean {
  const writer = TEMPORARY_NAME.exec(name)?.[1];
  if (writer === undefined) return false;
  try {
    process.kill(Number(writer), 0);
    return false;
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Makes a folder if need be, and removes what killed runs left in it. */
export function prepareFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder).filter(isAbandonedTemporary)) removeTree(join(folder, name));
}

export function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** On Windows a rename fails while a viewer, an indexer or a virus scanner has either file open. */
export function renamePatiently(from: string, to: string): void {
  for (const pauseMs of process.platform === 'win32' ? BUSY_PAUSES_MS : []) {
    try {
      renameSync(from, to);
      return;
    } catch (thrown) {
      if (!BUSY_CODES.includes((thrown as NodeJS.ErrnoException).code ?? '')) throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
  renameSync(from, to);
}

/** Like a rename, but it fails with EEXIST rather than replace anything. */
export function renameIfFree(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    // Some disks have no hard links. There the name is claimed with an empty file, which fails if it is taken.
    writeFileSync(to, '', { flag: 'wx' });
    renamePatiently(from, to);
  }
  rmSync(from, { force: true });
}

/** Replaces `path` whole or not at all, making its folder if need be. `rename` puts the finished file in place. */
export function writeFileAtomic(
  path: string,
  data: string | Uint8Array,
  rename: (temporary: string, path: string) => void = renamePatiently,
): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = temporaryBeside(path);
  try {
    writeFileSync(temporary, data, { mode: statIfExists(path)?.mode });
    rename(temporary, path);
  } catch (thrown) {
    rmSync(temporary, { force: true });
    // The temporary name would mean nothing to the user.
    throw Object.assign(thrown as Error, { path });
  }
}

/** Returns false, having changed nothing, if the file no longer holds `expected`. A symbolic link stays one. */
export function replaceIfUnchanged(path: string, expected: Buffer, data: Uint8Array): boolean {
  let isUnchanged = false;
  writeFileAtomic(realpathSync(path), data, (temporary, target) => {
    // Editors take no locks, so the best that can be done is to look at the last moment.
    isUnchanged = readFileSync(target).equals(expected);
    if (isUnchanged) renamePatiently(temporary, target);
    else rmSync(temporary);
  });
  return isUnchanged;
}

/** For a path that the user named: a symbolic link is followed, and a device or a pipe is written to directly. */
export function replaceFile(path: string, data: Uint8Array): void {
  const existing = statIfExists(path);
  if (existing && !existing.isFile()) writeFileSync(path, data);
  else writeFileAtomic(existing ? realpathSync(path) : path, data);
}

/** Follows symbolic links; a broken one counts as missing. */
export function statIfExists(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw thrown;
  }
}

/** Every file's path from the folder, with forward slashes. Symbolic links are not followed. */
export function filesUnder(folder: string, prefix: string = ''): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory()
      ? filesUnder(join(folder, entry.name), `${prefix}${entry.name}/`)
      : prefix + entry.name,
  );
}

/** As `filesUnder`, but it skips hidden names, and follows symbolic links unless they lead round in a circle. */
export function visibleFilesUnder(folder: string): string[] {
  const found: string[] = [];
  const visit = (path: string, prefix: string, linksFollowed: readonly string[]): void => {
    for (const entry of readdirSync(path, { withFileTypes: true })) {
      if (entry.name.startsWith('.')) continue;
      const inner = path + sep + entry.name;
      const target = entry.isSymbolicLink() ? statIfExists(inner) : entry;
      if (target?.isFile()) found.push(prefix + entry.name);
      if (!target?.isDirectory()) continue;
      const link = entry.isSymbolicLink() ? [realpathSync(inner)] : [];
      const isLoop = link.length > 0 && linksFollowed.includes(link[0]);
      if (!isLoop) visit(inner, `${prefix}${entry.name}/`, [...linksFollowed, ...link]);
    }
  };
  if (statIfExists(folder)?.isDirectory()) visit(folder, '', [realpathSync(folder)]);
  return found;
}
