// Reads the log of an ffmpeg that was told to tag each line with its level.
import { type DiagnosticDetails, UserError } from '../system/diagnostic.ts';
import type { Outcome } from './ffmpeg-run.ts';

export const LOG_ARGS: readonly string[] = ['-nostdin', '-nostats', '-loglevel', 'level+info'];

const LINE = /^(?:\[[^\]]+ @ [^\]]+\] )*\[(info|warning|error|fatal|panic)\] (.*)$/s;

/** The text of the lines at these levels, with its indentation. */
export function linesAt(log: readonly string[], levels: readonly string[]): string[] {
  return log.flatMap((line) => {
    const match = LINE.exec(line);
    return match && levels.includes(match[1]) ? [match[2]] : [];
  });
}

/** Throws unless ffmpeg succeeded. `task` follows "while", as in `reading videos/a.mp4`. */
export function checkOutcome(outcome: Outcome, task: string, details: DiagnosticDetails = {}): void {
  if (outcome.status === 0) return;
  if (outcome.signal) {
    throw new UserError(`ffmpeg was ended by ${outcome.signal} while ${task}`, {
      remedy: 'It may have run out of memory. Try again, with fewer --jobs or another ffmpeg in FFMPEG_PATH.',
      ...details,
    });
  }
  const faults = linesAt(outcome.log, ['error', 'fatal', 'panic']);
  const said = faults.length > 0 ? faults : outcome.log.filter((line) => !LINE.test(line)).slice(-1);
  // The first complaint is the cause; later ones follow from it.
  const cause = said[0]?.trim() ?? `it exited with status ${outcome.status}`;
  throw new UserError(`ffmpeg failed while ${task}: ${cause}`, {
    remedy: 'Add --verbose to see the command. A newer ffmpeg, named in FFMPEG_PATH, may do better.',
    ...details,
  });
}
