// Works through the specs that the stat cache could not answer for, several at a time.

import { availableParallelism } from 'node:os';
import { Fingerprints } from '../cache/fingerprints.ts';
import type { Project, SourceFile } from '../spec/project.ts';
import { requireSiteSettings } from '../spec/site.ts';
import { buildSpec } from './build-spec.ts';
import type { Outcome, Session } from './job.ts';
import type { BuildOptions } from './types.ts';

/** Decoding and encoding each use many cores, so more jobs than this only add memory. */
const MAX_DEFAULT_JOBS = 8;

export async function runJobs(
  project: Project,
  files: readonly SourceFile[],
  options: BuildOptions,
  onOutcome: (file: SourceFile, outcome: Outcome) => void,
): Promise<void> {
  const site = requireSiteSettings(project, (diagnostic) =>
    options.onEvent?.({ type: 'warning', diagnostic }),
  );

  const signal = options.signal ?? new AbortController().signal;
  const session: Session = { project, site, options, signal, fingerprints: new Fingerprints(project) };

  const queue = files.values();
  const work = async (): Promise<void> => {
    for (const file of queue) {
      signal.throwIfAborted();
      onOutcome(file, await buildSpec(file, session));
    }
  };
  const jobs = options.jobs ?? Math.min(availableParallelism() + 1, MAX_DEFAULT_JOBS);
  // Every job must have cleaned up before a cancellation is passed on.
  const workers = await Promise.allSettled(Array.from({ length: Math.min(jobs, files.length) }, work));
  if (!options.dryRun) session.fingerprints.save();
  for (const worker of workers) if (worker.status === 'rejected') throw worker.reason;
}
