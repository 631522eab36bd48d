// Carries out a plan in its mode: merge, batch, explode or info.
import { basename } from 'node:path';
import { type Diagnostic, diagnose, printable, UserError, warning } from '../system/diagnostic.ts';
import { nameIn } from './animation.ts';
import type { Input, Plan } from './arguments/plan.ts';
import type { OutputSettings } from './arguments/settings.ts';
import { assemble } from './assemble.ts';
import { displayName, writeResult } from './files.ts';
import { listGif } from './inspect/listing.ts';
import { mend, type Picked, pickFrames, select, withUnselected } from './pick.ts';
import { type Source, SourceLoader } from './sources.ts';
import type { Warn } from './types.ts';
import { finish } from './write/finish.ts';

export interface EditReporter {
  /** Warnings, and errors after which other files are still worked on. */
  report(diagnostic: Diagnostic): void;
  /** Text for standard error. */
  note(line: string): void;
}

/** These change how a result is stored, but not what it is meant to show. */
const STORAGE_SETTINGS: readonly string[] = [
  'path',
  'optimise',
  'keepsEmpty',
  'loss',
  'maxBytes',
  'threads',
  'conservesMemory',
] satisfies (keyof OutputSettings)[];

export async function runEdit(plan: Plan, reporter: EditReporter): Promise<void> {
  const { mode = 'merge', info, isVerbose } = plan.general;
  const loader = new SourceLoader(reporter.report);
  const warn: Warn = (message, remedy) => reporter.report(warning(message, { remedy }));
  const listing: string[] = [];
  for (const option of plan.unused)
    warn(`${option} came too late to have any effect`, 'Put it before the file or frames that it is for.');

  const load = async (input: Input): Promise<Source[]> => {
    const sources = await loader.load(input);
    if (isVerbose) reporter.note(`read ${displayName(input.path)}`);
    for (const source of info ? sources : []) {
      const selected =
        source === sources.at(-1) ? input.selections.flatMap(({ text }) => select(source, text)) : [];
      for (const line of listGif(source, selected, plan.general)) {
        if (info === 'also') reporter.note(line);
        else listing.push(`${printable(line)}\n`);
      }
    }
    return sources;
  };
  const pick = async (input: Input): Promise<Picked[]> => pickFrames(input, await load(input), load);
  const write = async (picked: readonly Picked[], output: OutputSettings, path: string): Promise<void> => {
    if (path === '-' && process.stdout.isTTY) {
      throw new UserError('a GIF cannot be written to a terminal', {
        remedy: 'Add -o FILE, or redirect the output.',
      });
    }
    const assembled = assemble(picked, output, warn);
    const animation = { ...assembled, trailing: [...assembled.trailing, ...plan.trailing] };
    writeResult(
      path,
      await finish(animation, output, plan.trailing.length === 0 ? untouched(picked, output) : undefined),
    );
    if (isVerbose) reporter.note(`wrote ${path === '-' ? '<stdout>' : path}`);
  };

  const replace = async (input: Input): Promise<void> => {
    let picked = await pick(input);
    const path = input.output.path ?? input.path;
    if (path === input.path && path !== '-' && picked.some(({ source }) => source.isDamaged)) {
      throw new UserError('it is damaged, so it was left as it is', {
        file: path,
        remedy: 'Write what remains to another file with -o.',
      });
    }
    if (input.selections.length > 0 && input.reading.reads !== 'all')
      picked = withUnselected(picked, picked[0].source);
    await write(mend(picked, warn, { alone: false }), input.output, path);
  };
  const explode = async (input: Input): Promise<void> => {
    const stem = input.output.path ?? (input.path === '-' ? '#stdin#' : basename(input.path));
    const picked = mend(await pick(input), warn, { alone: true });
    const isRenumbered = picked.some(({ source }) => source !== picked[0].source);
    const digits = Math.max(
      3,
      String((isRenumbered ? picked.length : (picked[0]?.source.animation.frames.length ?? 1)) - 1).length,
    );
    for (const [at, each] of picked.entries()) {
      const name =
        mode === 'explode-by-name' ? nameIn([...each.frame.extensions, ...each.additions]) : undefined;
      // A name comes from the file, so it must not be able to lead out of the folder.
      const suffix =
        name?.replace(/[\p{Cc}/\\:*?"<>|]/gu, '_') ||
        String(isRenumbered ? at : each.index).padStart(digits, '0');
      await write([each], input.output, stem === '-' ? '-' : `${stem}.${suffix}`);
    }
  };

  if (mode === 'merge' && info !== 'only') {
    let picked: Picked[] = [];
    for (const input of plan.inputs) picked = picked.concat(await pick(input));
    return write(mend(picked, warn, { alone: false }), plan.output, plan.output.path ?? '-');
  }
  for (const input of plan.inputs) {
    try {
      await (info === 'only' ? pick(input) : mode === 'batch' ? replace(input) : explode(input));
    } catch (thrown) {
      for (const diagnostic of diagnose(thrown))
        reporter.report({ file: displayName(input.path), ...diagnostic });
    }
  }
  if (listing.length > 0) writeResult(plan.output.path ?? '-', Buffer.from(listing.join('')));
}

/** The input's own bytes, if the result is one whole GIF with nothing about it changed. */
function untouched(picked: readonly Picked[], output: OutputSettings): Uint8Array | undefined {
  const { source } = picked[0];
  const isSet = ([, value]: [string, unknown]): boolean => value !== undefined;
  const isAsRead = (each: Picked, at: number): boolean =>
    each.source === source &&
    each.index === at &&
    each.additions.length === 0 &&
    !Object.entries(each.settings).some(isSet);
  const isWhole = picked.length === source.animation.frames.length && picked.every(isAsRead);
  const isOnlyStored = Object.entries(output)
    .filter(isSet)
    .every(([key]) => STORAGE_SETTINGS.includes(key));
  return isWhole && isOnlyStored && !source.isDamaged && !source.reading.colourChanges
    ? source.bytes
    : undefined;
}
