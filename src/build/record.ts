// The record of what a GIF was built from. It lies in output/.built/, and so travels with the GIFs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../spec/project.ts';
import { writeFileAtomic } from '../system/files.ts';
import type { Manifest, TextTable } from './manifest.ts';
import type { GifReport } from './types.ts';

/** A later release must still read every earlier format. */
const FORMAT = 1;

export interface BuildRecord extends Manifest {
  /** Files that turned out to matter while building, such as a font that supplied a missing glyph. */
  readonly discovered: TextTable;
  /** The files written, by path in the project. */
  readonly outputs: TextTable;
  /** Missing when the GIF is a copy of one beside the spec. */
  readonly report?: GifReport;
  /** The fingerprint of the palette's picture, if one was written. */
  readonly paletteImage?: string;
}

export function recordsDir(project: Project): string {
  return join(project.outputDir, '.built');
}

export function recordPath(project: Project, slug: string): string {
  return join(recordsDir(project), `${slug}.json`);
}

/** One that is damaged, or from a later release, counts as none. */
export function readRecord(project: Project, slug: string): BuildRecord | undefined {
  try {
    const { format, ...record } = JSON.parse(readFileSync(recordPath(project, slug), 'utf8'));
    const isTable = (table: unknown): boolean =>
      table instanceof Object && Object.values(table).every((value) => typeof value === 'string');
    const hasTables = [record.settings, record.inputs, record.discovered, record.outputs].every(isTable);
    const hasReport = record.report === undefined || Array.isArray(record.report.palette);
    return format === FORMAT && hasTables && hasReport ? record : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(project: Project, slug: string, record: BuildRecord): void {
  // A line for each part keeps both the file and its diffs short.
  const parts = Object.entries({ format: FORMAT, ...record }).filter(([, value]) => value !== undefined);
  const lines = parts.map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`);
  writeFileAtomic(recordPath(project, slug), `{\n${lines.join(',\n')}\n}\n`);
}
