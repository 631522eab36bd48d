// Where fonts come from: the project's fonts folder, or else gifbuild itself.

import type { KeyPath } from '../../system/diagnostic.ts';
import { builtInFontPath } from '../../system/package.ts';
import type { Project } from '../project.ts';
import type { RenderSettings } from '../types.ts';
import type { Lookup } from './lookup.ts';

const WEIGHTS = [
  '200ExtraLight',
  '300Light',
  '400Regular',
  '500Medium',
  '600SemiBold',
  '700Bold',
  '800ExtraBold',
];

export const BUILT_IN_FONTS: readonly string[] = WEIGHTS.map(
  (weight) => `assistant-${weight.slice(3).toLowerCase()}.ttf`,
);

export function fontPath(
  project: Pick<Project, 'fontsDir'>,
  name: string,
  lookup: Lookup,
): string | undefined {
  const own = lookup.file(project.fontsDir, name);
  const weight = WEIGHTS[BUILT_IN_FONTS.indexOf(name.toLowerCase())];
  return own ?? (weight && builtInFontPath(`${weight}/Assistant_${weight}.ttf`));
}

/** Each font's name, with the key that first uses it. */
export function fontsUsed({ captions, subtitles }: RenderSettings): Map<string, KeyPath> {
  const used = new Map<string, KeyPath>();
  for (const [index, { font }] of captions.entries())
    if (!used.has(font)) used.set(font, ['caption', index, 'font']);
  if (subtitles && !used.has(subtitles.style.font)) used.set(subtitles.style.font, ['subtitles', 'font']);
  return used;
}
