// What the list of problems and the spec's editor share.
import type { Diagnostic } from '../../../system/diagnostic.ts';

export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ file, line, column, message }: Diagnostic): string => [file, line, column, message].join();
  return [...new Map(diagnostics.map((diagnostic) => [keyOf(diagnostic), diagnostic])).values()];
}

/** The word or quoted value at a column. A column past the end of the line gives its last character. */
export function markedRange(line: string, column: number): { from: number; to: number } {
  const from = Math.max(0, Math.min(column - 1, line.length - 1));
  const [word] = /^(?:'[^']*'|"[^"]*"|\S*)/.exec(line.slice(from)) ?? [''];
  return { from, to: from + word.length };
}
