// Runs stabilisation's analysis pass, and looks after the files that carry its findings to the second.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { requireAbility, runFfmpeg } from '../../media/ffmpeg.ts';
import { checkOutcome } from '../../media/ffmpeg-log.ts';
import type { RenderContext } from '../../spec/context.ts';
import { isAbandonedTemporary, temporaryBeside } from '../../system/files.ts';
import { decodingArgs, type Plan } from './command.ts';
import type { Cut } from './cuts.ts';

const KEY = ['output', 'stabilise'];

/** Calls `decode` with the command that gives the stabilised cuts, and the folder to run it in. */
export async function withStabilising(
  plan: Plan,
  cuts: readonly Cut[],
  context: RenderContext,
  decode: (args: readonly string[], cwd: string) => Promise<void>,
): Promise<void> {
  const { ffmpeg, name } = plan.video;
  requireAbility(ffmpeg, 'vidstab', 'stabilise video', { key: KEY });
  // Running in the folder keeps its path, which may hold any character, out of the filters.
  const cwd = join(context.project.cacheDir, 'motion');
  const remove = (names: readonly string[]): void => {
    for (const file of names) rmSync(join(cwd, file), { force: true });
  };
  mkdirSync(cwd, { recursive: true });
  remove(readdirSync(cwd).filter(isAbandonedTemporary));
  const fileNames = cuts.map(() => basename(temporaryBeside(cwd)));
  try {
    const outcome = await runFfmpeg(ffmpeg, decodingArgs(plan, cuts, { pass: 'analyse', fileNames }), {
      cwd,
      signal: context.signal,
      onCommand: (command) => context.onCommand(command),
    });
    checkOutcome(outcome, `measuring the shake in ${name}`, { key: KEY });
    await decode(decodingArgs(plan, cuts, { pass: 'apply', fileNames }), cwd);
  } finally {
    remove(fileNames);
  }
}
