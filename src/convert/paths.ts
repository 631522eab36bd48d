// The keys of a spec that name files. A spec takes only relative paths, so others are rewritten before it is checked.
import { dirname, resolve } from 'node:path';
import { canonicalKey, isTable, type Table } from '../spec/toml/keys.ts';
import type { KeyPath } from '../system/diagnostic.ts';
import { isWithin, portablePath } from '../system/paths.ts';

/** By the folder that they start from. */
const PATH_KEYS = {
  videosDir: [['video', 'file']],
  subtitlesDir: [['subtitles', 'file']],
  fontsDir: [
    ['caption', 'font'],
    ['subtitles', 'font'],
  ],
  specDir: [
    ['frame', 'image'],
    ['overlay', 'image'],
    ['svg', 'file'],
  ],
} as const;

export interface NamedPath {
  readonly folder: keyof typeof PATH_KEYS;
  readonly key: KeyPath;
  readonly path: string;
  replace(path: string): void;
}

export function namedPaths(spec: Table): NamedPath[] {
  return (Object.keys(PATH_KEYS) as NamedPath['folder'][]).flatMap((folder) =>
    PATH_KEYS[folder].flatMap(([table, name]) => {
      return keysNamed(spec, table).flatMap((writtenTable) => {
        const value = spec[writtenTable];
        const holders: unknown[] = Array.isArray(value) ? value : [value];
        return holders.flatMap((holder, index) => {
          const key = Array.isArray(value) ? [table, index, name] : [table, name];
          return isTable(holder) ? pathsIn(holder, name).map((found) => ({ folder, key, ...found })) : [];
        });
      });
    }),
  );
}

function pathsIn(holder: Table, name: string): Pick<NamedPath, 'path' | 'replace'>[] {
  return keysNamed(holder, name).flatMap((written) => {
    const path = holder[written];
    const replace = (other: string): void => {
      holder[written] = other;
    };
    return typeof path === 'string' ? { path, replace } : [];
  });
}

/** The validator takes a key in any letter case, so every spelling must be found here too. */
function keysNamed(table: Table, name: string): string[] {
  return Object.keys(table).filter((written) => canonicalKey(written) === name);
}

/** Makes these paths relative to one folder, and gives it: `start` if that holds them all, or else the nearest that does. */
export function makeRelative(named: readonly NamedPath[], start: string): string {
  const paths = named.map(({ path }) => resolve(path));
  let folder = paths.every((path) => isWithin(start, path)) ? start : dirname(paths[0]);
  while (folder !== dirname(folder) && !paths.every((path) => isWithin(folder, path)))
    folder = dirname(folder);
  for (const [index, { replace }] of named.entries()) replace(portablePath(folder, paths[index]));
  return folder;
}
