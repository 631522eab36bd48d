// Chooses the fonts that draw a caption, and makes them known to the drawing library.

import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { FontKey } from '@napi-rs/canvas';
import { canvasLibrary } from '../media/canvas.ts';
import {
  builtInFonts,
  nameCharacters,
  projectFonts,
  systemFonts,
  visibleCharacters,
} from '../media/fonts/folders.ts';
import { type FontFile, readFontFile } from '../media/fonts/font-file.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { Caption } from '../spec/types.ts';
import { type KeyPath, UserError, warning } from '../system/diagnostic.ts';
import { digest } from '../system/digest.ts';

/** A caption's font and its fallbacks. The heights are the first font's, in ems. */
export interface Typeface {
  /** A CSS font list. */
  readonly families: string;
  readonly ascender: number;
  readonly descender: number;
}

/** Gives the key of one of a caption's values. */
export type KeyOf = (name: string) => KeyPath;

export function chooseTypeface(caption: Caption, keyOf: KeyOf, context: RenderContext): Typeface {
  const path = context.files.fonts.get(caption.font);
  const font = path === undefined ? undefined : readFontFile(path);
  const family = font && register(font.path);
  if (!font || !family) {
    throw new UserError(`the font ${caption.font} is damaged, or is not a TrueType or OpenType font`, {
      key: keyOf('font'),
      remedy: 'Put a whole .ttf or .otf file in fonts/.',
    });
  }
  const lacking = visibleCharacters(caption.text).filter((character) => !font.has(character));
  const fallbacks = lacking.length > 0 ? findFallbacks(lacking, caption.font, keyOf('text'), context) : [];
  return { families: [family, ...fallbacks].join(', '), ascender: font.ascender, descender: font.descender };
}

function findFallbacks(
  characters: string[],
  fontName: string,
  key: KeyPath,
  context: RenderContext,
): string[] {
  const remedy = 'Put a font that has it in fonts/, so that the GIF is the same on every machine.';
  const families: string[] = [];
  let lacking = characters;
  const borrow = (paths: readonly string[], onBorrow?: (path: string, found: string[]) => void): void => {
    for (const font of bestFirst(paths, lacking)) {
      const found = lacking.filter((character) => font.has(character));
      const family = found.length > 0 && register(font.path);
      if (!family) continue;
      families.push(family);
      lacking = lacking.filter((character) => !font.has(character));
      onBorrow?.(font.path, found);
    }
  };

  borrow(projectFonts(context));
  if (lacking.length > 0) borrow(builtInFonts().filter((path) => path.includes('SemiBold')));
  if (lacking.length > 0) {
    borrow(systemFonts(), (path, found) => {
      const message = `${fontName} lacks ${nameCharacters(found)}, so the system's ${basename(path)} is used`;
      context.warn(warning(message, { key, remedy }));
    });
  }
  if (lacking.length > 0) {
    context.warn(warning(`no font has ${nameCharacters(lacking)}`, { key, remedy: 'Put one in fonts/.' }));
  }
  return families;
}

const UNUSUAL_STYLE = /italic|oblique|mono|condensed|narrow|thin|light|math|serif/i;

/** The font with most of the characters comes first, since letters join only within one font. */
function bestFirst(paths: readonly string[], characters: readonly string[]): FontFile[] {
  return paths
    .flatMap((path) => {
      const font = readIfPossible(path);
      const found = characters.filter((character) => font?.has(character)).length;
      const penalty = UNUSUAL_STYLE.test(basename(path)) ? 0.5 : 0;
      return font && found > 0 ? [{ font, score: found - penalty }] : [];
    })
    .sort((a, b) => b.score - a.score)
    .map(({ font }) => font);
}

/** A font that nobody asked for must not fail a build. */
function readIfPossible(path: string): FontFile | undefined {
  try {
    return readFontFile(path);
  } catch {
    return undefined;
  }
}

const registered = new Map<string, FontKey>();

/** Gives the file's family name, which changes when the file does; the stale version is then let go. */
function register(path: string): string | undefined {
  const { GlobalFonts } = canvasLibrary();
  const { size, mtimeMs, ctimeMs } = statSync(path);
  const family = `f${digest([path, size, mtimeMs, ctimeMs].join())}`;
  // The library's fonts are shared between threads, so it is asked rather than our own list.
  if (GlobalFonts.has(family)) return family;
  const stale = registered.get(path);
  if (stale) GlobalFonts.remove(stale);
  // From a copy: the library would map a path into memory, and crash if the file were rewritten.
  const key = GlobalFonts.register(readFileSync(path), family);
  if (!key) return undefined;
  registered.set(path, key);
  return family;
}
