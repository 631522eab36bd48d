// Where fonts are: in a folder, in gifbuild itself, and on the system.

import { homedir } from 'node:os';
import { join } from 'node:path';
import { visibleFilesUnder } from '../../system/files.ts';
import { builtInFontPath } from '../../system/package.ts';
import type { MediaContext } from '../context.ts';

/** Subfolders included, in an order that is the same everywhere. */
function fontsIn(folder: string): string[] {
  return visibleFilesUnder(folder)
    .filter((name) => /\.(ttf|otf|ttc)$/i.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** A GIF that searches these depends on them all, since a new version of any could have the glyph. */
export function projectFonts({ folders, dependOn }: MediaContext): string[] {
  dependOn(folders.fontsDir);
  const paths = fontsIn(folders.fontsDir);
  for (const path of paths) dependOn(path);
  return paths;
}

export function builtInFonts(): string[] {
  return fontsIn(builtInFontPath());
}

export function systemFonts(): string[] {
  return systemFolders()
    .flatMap((folder) => {
      try {
        return fontsIn(folder);
      } catch {
        return []; // A folder that we may not read offers nothing.
      }
    })
    .filter((path) => !/LastResort/i.test(path)); // It claims every character, and draws boxes.
}

function systemFolders(): string[] {
  const home = homedir();
  if (process.platform === 'darwin') {
    return ['/System/Library/Fonts', '/Library/Fonts', join(home, 'Library', 'Fonts')];
  }
  if (process.platform === 'win32') {
    const installed = join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts');
    return [installed, join(home, 'AppData', 'Local', 'Microsoft', 'Windows', 'Fonts')];
  }
  return [
    '/usr/share/fonts',
    '/usr/local/share/fonts',
    join(home, '.local/share/fonts'),
    join(home, '.fonts'),
  ];
}

/** The characters of a text that need a glyph, each once. Spaces and joiners need none. */
export function visibleCharacters(text: string): string[] {
  return [...new Set(text.replace(/[\p{White_Space}\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, ''))];
}

/** Such as `"中" (U+4E2D), "文" (U+6587)`. */
export function nameCharacters(characters: readonly string[]): string {
  const names = characters.slice(0, 5).map((character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return `"${character}" (U+${code})`;
  });
  const more = characters.length - names.length;
  return names.join(', ') + (more > 0 ? ` and ${more} more` : '');
}
