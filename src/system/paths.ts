// Comparing and naming paths, with the same result on Linux, macOS and Windows.
import { isAbsolute, relative, sep } from 'node:path';

/** A relative path that reads the same on every system, for messages and records. */
export function portablePath(from: string, path: string): string {
  return relative(from, path).split(sep).join('/');
}

/** Whether a path is this folder or lies in it, going by the names alone. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  // The way to another drive is absolute.
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A name as macOS compares it: in any letter case and either Unicode form. */
export function foldName(name: string): string {
  return name.toUpperCase().toLowerCase().normalize('NFC');
}

/** Whether Windows refuses this name for a file or a folder. */
export function isBarredOnWindows(name: string): boolean {
  return /[<>:"|?*\p{Cc}]|[ .]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu.test(name);
}
