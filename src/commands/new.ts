// gifbuild new: starts a spec, and in a terminal goes straight on to editing and watching it.

import type { Command } from 'commander';
import { checkCut } from '../authoring/new/check-cut.ts';
import { draftSpec } from '../authoring/new/draft.ts';
import { openInEditor } from '../authoring/new/editor.ts';
import { createSpecFile, specFileFor } from '../authoring/spec-file.ts';
import { Agenda } from '../schedule/agenda.ts';
import { loadTimedSpecs, type TimedSpec } from '../schedule/status.ts';
import { loadSpec } from '../spec/load.ts';
import { findProject } from '../spec/project.ts';
import { requireSiteSettings } from '../spec/site.ts';
import type { SiteSettings } from '../spec/site-types.ts';
import { TIME, ValueError } from '../spec/values/plain.ts';
import { UsageError } from '../system/diagnostic.ts';
import { portablePath } from '../system/paths.ts';
import { addExamples, print, printDiagnostics, shellWord } from './shared/terminal.ts';

interface Options {
  readonly video?: string;
  readonly start?: string;
  readonly duration?: string;
}

export function define(command: Command): void {
  command
    .argument('<slug>', 'the name of the GIF, perhaps in a folder')
    .option('--video <file>', 'a video in the videos folder')
    .option('--start <time>', 'where in the video the GIF starts', time('--start', 0))
    .option('--duration <time>', 'how much of the video to use', time('--duration', 0.01))
    .action(startSpec);
  addExamples(command, [
    'gifbuild new films/hello',
    'gifbuild new wave --video holiday.mp4 --start 1:24 --duration 4.8',
  ]);
}

/** Checks a time, and keeps it as it was typed. */
function time(option: string, minSeconds: number): (text: string) => string {
  return (text) => {
    let remedy: string | undefined;
    try {
      if ((TIME.read(text) ?? -1) >= minSeconds) return text;
    } catch (thrown) {
      if (!(thrown instanceof ValueError)) throw thrown;
      remedy = thrown.remedy;
    }
    throw new UsageError(`${option} cannot be '${text}'`, { remedy: remedy ?? `Give ${TIME.expected}.` });
  };
}

async function startSpec(name: string, options: Options): Promise<void> {
  const project = findProject();
  const file = specFileFor(project, name);
  const site = requireSiteSettings(project);
  const existing = loadTimedSpecs(project, site);
  const specs = existing.flatMap(({ value }) => value ?? []);
  createSpecFile(
    project,
    name,
    await draftSpec(project, file, { ...options, specs, published: freeMorning(existing, site) }),
  );
  print(`wrote ${portablePath(project.root, file.path)}`);

  const { value: spec, diagnostics } = loadSpec(project, site, file);
  printDiagnostics(diagnostics);
  if (spec) printDiagnostics(await checkCut(project, spec));
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    return print(`edit it, then run \`npx gifbuild watch ${shellWord(file.slug)}\``);
  printDiagnostics(openInEditor(file.path));
  const { watchInTerminal } = await import('./watch.ts');
  await watchInTerminal(project, { slug: file.slug });
}

/** As a TOML date and time in the site's zone. */
function freeMorning(specs: readonly TimedSpec[], site: SiteSettings): string {
  const { date } = new Agenda(specs, site, Date.now()).freeMorning(0);
  const clock = [site.slots[0].hour, site.slots[0].minute, 0]
    .map((part) => String(part).padStart(2, '0'))
    .join(':');
  return `${date}T${clock}${site.timezone === 'UTC' ? 'Z' : ''}`;
}
