import { existsSync } from 'node:fs';
import { findProject, outputPath } from '../../spec/project.ts';
import { portablePath } from '../../system/paths.ts';

/** A word that names no file may be a slug of the project that holds the working folder. */
export function gifPath(word: string): string {
  if (word === '-' || existsSync(word)) return word;
  try {
    const built = outputPath(findProject(), word);
    return existsSync(built) ? portablePath('.', built) : word;
  } catch {
    return word;
  }
}
