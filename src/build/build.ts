// Builds what is stale. This file imports little, so that a run with nothing to do is over at once.
import { listSpecFiles, type Project, type SourceFile } from '../spec/project.ts';
import { findSlugClashes } from '../spec/slugs.ts';
import { UserError } from '../system/diagnostic.ts';
import { portablePath } from '../system/paths.ts';
import { StatCache } from './stat-cache.ts';
import type { BuildOptions, BuildResult } from './types.ts';

/**
 * Brings `output/` up to date, and returns a result for each spec, in order of slug. One spec's failure
 * is in its result; only a broken `site.toml` or a cancellation rejects.
 */
export async function buildProject(project: Project, options: BuildOptions = {}): Promise<BuildResult[]> {
  if (options.jobs !== undefined && !(Number.isInteger(options.jobs) && options.jobs > 0)) {
    throw new RangeError(`jobs must be a whole number from 1, not ${options.jobs}`);
  }
  const statCache = new StatCache(project);
  const all = listSpecFiles(project);
  const files = options.slugs ? withSlugs(all, options.slugs) : all;
  const clashes = findSlugClashes(all);
  const results = new Map<SourceFile, BuildResult>();
  const finish = (file: SourceFile, result: BuildResult): void => {
    results.set(file, result);
    options.onEvent?.({ type: 'result', slug: file.slug, result });
  };

  for (const file of files) {
    const clash = clashes.get(file.path);
    const known = clash || options.force ? undefined : statCache.resultOf(file);
    if (known) finish(file, known);
    if (!clash) continue;
    const diagnostics = [{ ...clash, file: portablePath(project.root, file.path) }];
    finish(file, { slug: file.slug, status: 'failed', reasons: [], diagnostics });
  }

  const remaining = files.filter((file) => !results.has(file));
  if (remaining.length > 0 || files.length === 0) {
    const { runJobs } = await import('./jobs.ts');
    await runJobs(project, remaining, options, (file, { result, laterResult, tracker }) => {
      if (laterResult) statCache.remember(file, laterResult, tracker);
      finish(file, result);
    });
    if (!options.dryRun) statCache.save(all);
  }
  return files.flatMap((file) => results.get(file) ?? []);
}

function withSlugs(all: readonly SourceFile[], slugs: readonly string[]): SourceFile[] {
  const wanted = new Set(slugs.map((slug) => slug.normalize('NFC')));
  const files = all.filter(({ slug }) => wanted.has(slug));
  for (const { slug } of files) wanted.delete(slug);
  const [unknown] = wanted;
  if (unknown !== undefined) throw new UserError(`no spec has the slug '${unknown}'`);
  return files;
}
