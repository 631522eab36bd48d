// `gifbuild clean`: removes the cache, and outputs that have no spec.
import type { Command } from 'commander';
import { planCleaning, removeOutput } from '../build/clean.ts';
import { findProject } from '../spec/project.ts';
import { portablePath } from '../system/paths.ts';
import { addExamples, print } from './shared/terminal.ts';

export function define(command: Command): void {
  command.option('-n, --dry-run', 'list what would go, and remove nothing').action(clean);
  addExamples(command, ['gifbuild clean --dry-run']);
}

function clean({ dryRun }: { readonly dryRun?: boolean }): void {
  const project = findProject();
  const { removable, spared } = planCleaning(project);
  for (const path of removable) {
    if (!dryRun) removeOutput(project, path);
    print(`${dryRun ? 'would remove' : 'removed'} ${portablePath(project.root, path)}`);
  }
  for (const { name, reason } of spared) print(`left ${name}, which has no spec: ${reason}`);
  if (removable.length === 0) print('nothing to remove');
}
