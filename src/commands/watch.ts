// `gifbuild watch`: rebuilds on every save, and serves the preview.
import { once } from 'node:events';
import type { Command } from 'commander';
import { startPreview } from '../preview/preview.ts';
import { DEFAULT_PORT } from '../preview/server/http.ts';
import type { WatchListener } from '../preview/watcher/rebuilder.ts';
import { findProject, listSpecFiles, type Project } from '../spec/project.ts';
import { selectSpecs } from '../spec/select.ts';
import { openInViewer } from '../system/open.ts';
import { createReporter } from './shared/build-report.ts';
import { interruptibly } from './shared/interrupt.ts';
import { addExamples, print, printDiagnostics, wholeNumber } from './shared/terminal.ts';
import { listenForKeys, pageUrl } from './shared/watch-keys.ts';

export interface WatchOptions {
  /** A slug, a path or a folder: what to build and show first. */
  readonly slug?: string;
  readonly port?: number;
  readonly open?: boolean;
  readonly readOnly?: boolean;
}

export function define(command: Command): void {
  command
    .argument('[slug]', 'the GIF to build and show; others are then built only as they change')
    .option(
      '--port <n>',
      `where to serve the preview (default: ${DEFAULT_PORT}, or any that is free)`,
      wholeNumber('--port', 0, 65_535),
    )
    .option('--open', 'open the preview in the browser')
    .option('--read-only', 'do not let the page change specs or add videos')
    .action((slug: string | undefined, options: WatchOptions) =>
      watchInTerminal(findProject(), { ...options, slug }),
    );
  addExamples(command, ['gifbuild watch --open', 'gifbuild watch films/hello --port 8000']);
}

/** Resolves when the user quits. */
export async function watchInTerminal(
  project: Project,
  { slug, port, open, readOnly }: WatchOptions = {},
): Promise<void> {
  const chosen = slug === undefined ? [] : selectSpecs(project, listSpecFiles(project), [slug]);
  const slugs = chosen.length > 0 ? chosen.map((file) => file.slug) : undefined;
  // No project is passed, so that `palette.show` does not open a window on every save.
  const reporter = createReporter({});
  const listener: WatchListener = {
    onEvent: reporter.onEvent,
    onNote(word, about, detail) {
      reporter.close();
      print(`${word.padEnd(8)}${about}  ${detail}`);
    },
    onProblems: printDiagnostics,
    onCancelled: reporter.close,
  };
  const preview = await startPreview(project, { slugs, port, isReadOnly: readOnly, listener });
  await interruptibly(async (interrupted) => {
    const quitting = new AbortController();
    const quit = (): void => quitting.abort();
    interrupted.addEventListener('abort', quit);
    print(`Watching for changes. The preview is at ${pageUrl(preview, slugs?.[0])}`);
    if (preview.state.slugs.length === 0 && !readOnly)
      print('There are no specs yet. Open the preview to start one from a video.');
    if (open) openInViewer(pageUrl(preview, slugs?.[0]));
    const stopListening = process.stdin.isTTY
      ? listenForKeys(process.stdin, { project, preview, quit, beforePrinting: reporter.close })
      : undefined;
    await once(quitting.signal, 'abort');
    stopListening?.();
    await preview.close();
  });
}
