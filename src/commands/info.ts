// `gifbuild info`: describes GIF files.

import type { Command } from 'commander';
import { describeFault, expandWildcards, readBytes } from '../edit/files.ts';
import { type GifSummary, summarise } from '../edit/inspect/summary.ts';
import { type Diagnostic, diagnose } from '../system/diagnostic.ts';
import { count, formatBytes } from '../system/units.ts';
import { gifPath } from './shared/gif-argument.ts';
import { addExamples, print, printDiagnostics, printJson } from './shared/terminal.ts';

export function define(command: Command): void {
  command
    .argument('<file...>', 'GIF files or slugs; - is standard input')
    .option('--json', 'print a JSON array, with an object for each file')
    .action(run);
  addExamples(command, ['gifbuild info hello', 'gifbuild info --json *.gif']);
}

async function run(paths: string[], { json }: { json?: boolean }): Promise<void> {
  const summaries: GifSummary[] = [];
  for (const path of paths.flatMap(expandWildcards).map(gifPath)) {
    const faults: Diagnostic[] = [];
    try {
      const summary = summarise(await readBytes(path), path, (fault) =>
        faults.push(describeFault(fault, path)),
      );
      if (!json) printSummary(summary, { isFirst: summaries.length === 0 });
      summaries.push(summary);
    } catch (thrown) {
      faults.push(...diagnose(thrown));
    }
    printDiagnostics(faults);
    if (faults.length > 0) process.exitCode = 1;
  }
  if (json) printJson(summaries);
}

function printSummary(gif: GifSummary, { isFirst }: { isFirst: boolean }): void {
  const seconds = (cs: number): string => `${(cs / 100).toFixed(2)} s`;
  const isStretched = gif.frames.length > 1 && gif.playedCs !== gif.totalCs;
  const locals = gif.frames.filter((frame) => frame.palette).length;
  if (!isFirst) print();
  print(`${gif.file}: ${gif.version}, ${formatBytes(gif.bytes)}`);
  const facts = [
    [
      'screen',
      `${gif.width}x${gif.height}${gif.aspectRatio ? `, pixel aspect ${gif.aspectRatio.toFixed(2)}` : ''}`,
    ],
    ['palettes', `${gif.palette ? `global of ${gif.palette.length} colours` : 'no global'}, ${locals} local`],
    [
      'loop',
      gif.plays === 'forever' ? 'forever' : `plays ${gif.plays === 1 ? 'once' : `${gif.plays} times`}`,
    ],
    [
      'time',
      `${count(gif.frames.length, 'frame')} in ${seconds(gif.totalCs)}${isStretched ? ` (${seconds(gif.playedCs)} in a browser)` : ''}`,
    ],
    ...gif.comments.map((text) => ['comment', text]),
    ...gif.extensions.map((text) => ['extension', text]),
  ];
  for (const [name, text] of facts)
    print(`  ${name.padEnd(9)} ${text.replaceAll('\n', `\n${' '.repeat(12)}`)}`);

  const rows = [
    ['frame', 'size', 'at', 'delay', 'disposal', 'palette', 'transparent', 'bytes'],
    ...gif.frames.map((frame, index) => [
      `#${index}`,
      `${frame.width}x${frame.height}${frame.interlaced ? ' interlaced' : ''}`,
      `${frame.left},${frame.top}`,
      seconds(frame.delayCs),
      frame.disposal,
      frame.palette ? `local ${frame.palette.length}` : 'global',
      String(frame.transparentIndex ?? '-'),
      String(frame.bytes),
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((max, row) => Math.max(max, row[column].length), 0));
  print();
  for (const row of rows) print(`  ${row.map((cell, column) => cell.padStart(widths[column])).join('  ')}`);
}
