// The files that ship with gifbuild itself.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let fontFolder: string | undefined;

/** Resolves a path from the package's root, the same from `src/` as from `dist/`. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
}

/** A path within the package of the built-in font. */
export function builtInFontPath(path: string = ''): string {
  fontFolder ??= dirname(createRequire(import.meta.url).resolve('@expo-google-fonts/assistant/package.json'));
  return join(fontFolder, path);
}
