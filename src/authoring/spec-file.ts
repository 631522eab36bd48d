// Starting a spec's file without harming any that exist.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listSpecFiles, type Project, type SourceFile } from '../spec/project.ts';
import { findSlugClashes } from '../spec/slugs.ts';
import { UsageError, UserError } from '../system/diagnostic.ts';
import { writeFileAtomic } from '../system/files.ts';
import { isBarredOnWindows, portablePath } from '../system/paths.ts';

/** Where the spec for a slug would go. Takes `sources/x.toml` as well as `x`. */
export function specFileFor(project: Project, name: string): SourceFile {
  const prefix = `${portablePath(project.root, project.sourcesDir)}/`;
  const typed = name.normalize('NFC').replaceAll('\\', '/').replace(/^\.\//, '');
  const slug = (typed.startsWith(prefix) ? typed.slice(prefix.length) : typed).replace(/\.toml$/i, '');
  const fault = slugFault(slug);
  if (fault) {
    throw new UsageError(`'${name}' cannot be a slug: ${fault}`, {
      remedy: "Give a name such as 'hello' or 'films/hello'.",
    });
  }
  return { slug, path: join(project.sourcesDir, `${slug}.toml`) };
}

function slugFault(slug: string): string | undefined {
  const parts = slug.split('/');
  if (parts.some((part) => part === '' || part === '..'))
    return 'it must name a file inside the sources folder';
  if (parts.some((part) => part.startsWith('.')) || parts.at(-1)?.startsWith('_')) {
    return "names that start with '.' or '_' are skipped";
  }
  if (parts.some(isBarredOnWindows)) return 'Windows does not allow that name for a file';
  return undefined;
}

/** Writes a new spec. Throws if the slug is not valid, is taken, or clashes with another. */
export function createSpecFile(project: Project, slug: string, text: string): SourceFile {
  const file = specFileFor(project, slug);
  const taken = new UserError(`${portablePath(project.root, file.path)} already exists`, {
    remedy: 'Edit that file, or choose another slug.',
  });
  const others = listSpecFiles(project);
  if (others.some((other) => other.slug === file.slug)) throw taken;
  const clashedBefore = findSlugClashes(others);
  const clashes = findSlugClashes([file, ...others]);
  const clash = clashes.get(file.path) ?? [...clashes].find(([path]) => !clashedBefore.has(path))?.[1];
  if (clash) throw new UserError(clash.message, { remedy: 'Choose another slug.' });

  mkdirSync(dirname(file.path), { recursive: true });
  try {
    // Claims the name first, since a rename would replace a file made meanwhile.
    writeFileSync(file.path, '', { flag: 'wx' });
  } catch (thrown) {
    throw (thrown as NodeJS.ErrnoException).code === 'EEXIST' ? taken : thrown;
  }
  try {
    writeFileAtomic(file.path, text);
  } catch (thrown) {
    rmSync(file.path, { force: true });
    throw thrown;
  }
  return file;
}
