// `gifbuild site`: builds what is published, and writes the static site.

import type { Command } from 'commander';
import { buildProject } from '../build/build.ts';
import type { BuildEvent } from '../build/types.ts';
import { webUrl } from '../site/addresses.ts';
import { type HeldBack, loadContents } from '../site/contents.ts';
import { type SiteResult, writeSite } from '../site/generate.ts';
import { checkGitHubPagesSize } from '../site/hosts.ts';
import type { Project } from '../spec/project.ts';
import { siteFolder } from '../spec/project.ts';
import type { Spec } from '../spec/types.ts';
import { UsageError, UserError, warning } from '../system/diagnostic.ts';
import { portablePath } from '../system/paths.ts';
import { count } from '../system/units.ts';
import { createReporter } from './shared/build-report.ts';
import {
  addClockOption,
  type ClockOption,
  openTimedProject,
  type TimedProject,
} from './shared/clock-option.ts';
import { interruptibly } from './shared/interrupt.ts';
import { addExamples, print, printDiagnostics } from './shared/terminal.ts';

export interface SiteOptions extends ClockOption {
  readonly baseUrl?: string;
  readonly includeFuture?: boolean;
}

export function define(command: Command): void {
  addSiteOptions(command)
    .option('--include-future', 'show scheduled and unscheduled GIFs too')
    .action(async (options: SiteOptions) => {
      const timed = openTimedProject(options);
      const { outDir } = await makeSite(timed, options);
      if (!timed.settings.bucket) printDiagnostics(checkGitHubPagesSize(outDir));
      if (process.stdout.isTTY)
        print('It needs a web server. To look at it here, use the Site view of `npx gifbuild watch`.');
    });
  addExamples(command, ['gifbuild site', 'gifbuild site --now 2030-05-01T12:00:00Z']);
}

export function addSiteOptions(command: Command): Command {
  return addClockOption(command).option(
    '--base-url <url>',
    'where the site is served, instead of base_url',
    (text) => {
      if (webUrl(text) && !/[?#]/.test(text)) return text;
      throw new UsageError(`--base-url cannot be '${text}'`, {
        remedy: "Give a URL such as 'https://example.com/gifs'.",
      });
    },
  );
}

export async function makeSite(
  { project, settings, nowMs }: TimedProject,
  { baseUrl = settings.baseUrl, includeFuture }: SiteOptions,
): Promise<SiteResult & { readonly outDir: string }> {
  const contents = loadContents(project, { includeFuture, nowMs });
  printDiagnostics(contents.errors);
  if (contents.errors.length > 0 || !(await buildAll(project, contents.specs))) {
    throw new UserError('the site was left as it was, because of the faults above', {
      remedy: 'Mend them, or hold a GIF back with `draft = true`.',
    });
  }

  const outDir = siteFolder(project);
  const onThumbnail = (slug: string): void => print(`thumbnail  ${slug}`);
  const result = await writeSite(project, contents, { outDir, baseUrl, onThumbnail });
  printDiagnostics(result.warnings);
  if (baseUrl === undefined) {
    const remedy = "Feeds, the sitemap and link previews need it: add base_url = 'https://example.com'.";
    printDiagnostics([warning('there is no base_url', { file: contents.settingsFile, remedy })]);
  }
  print(`Wrote ${portablePath('.', outDir)} with ${count(result.gifs, 'GIF')}${describe(result.heldBack)}.`);
  return { ...result, outDir };
}

/** Whether every GIF now exists. */
async function buildAll(project: Project, specs: readonly Spec[]): Promise<boolean> {
  const slugs = specs.map(({ slug }) => slug);
  const reporter = createReporter({});
  const onEvent = (event: BuildEvent): void => {
    // Where there are no videos, as in CI, every GIF is kept as it is, which is not worth reporting.
    const isQuiet =
      event.type === 'result' && event.result.status === 'kept' && event.result.diagnostics.length === 0;
    if (!isQuiet) reporter.onEvent(event);
  };
  const results = await interruptibly((signal) =>
    buildProject(project, { slugs, signal, onEvent }).finally(reporter.close),
  );
  return results.every(({ status }) => status !== 'failed');
}

function describe({ scheduled, unscheduled, draft }: HeldBack): string {
  const kinds = [
    scheduled && `${scheduled} scheduled`,
    unscheduled && `${unscheduled} unscheduled`,
    draft && count(draft, 'draft'),
  ];
  const total = scheduled + unscheduled + draft;
  return total === 0 ? '' : `; ${total} held back (${kinds.filter(Boolean).join(', ')})`;
}
