// What a GIF is built from. The one manifest says both whether to rebuild and why, so the two cannot disagree.

import { join } from 'node:path';
import type { Project } from '../spec/project.ts';
import type { Picture, SpecFiles } from '../spec/types.ts';
import { digest } from '../system/digest.ts';
import { builtInFontPath } from '../system/package.ts';
import { isWithin, portablePath } from '../system/paths.ts';
import type { Fingerprints } from './fingerprints.ts';

/** Raise this whenever the same spec and sources would give other pixels. */
export const ENCODER_VERSION = 1;

/** From a name to a value, or to a digest of one. */
export type TextTable = Readonly<Record<string, string>>;

export interface Manifest {
  readonly encoder: number;
  readonly settings: TextTable;
  /** By path in the project. */
  readonly inputs: TextTable;
}

/** What a table holds in place of the fingerprint of a file that is not there. */
export const MISSING = 'missing';

const LONGEST_PLAIN_VALUE = 32;

/** Settings whose names in a spec are not their names here. */
const SPOKEN_NAMES: TextTable = {
  'source.startSeconds': 'start',
  'source.endSeconds': 'end or duration',
  'source.kind': 'the kind of source',
  'filters.fitWithin': 'target',
  'filters.rotateDegrees': 'rotate',
  'playback.holdSeconds': 'hold',
  'playback.plays': 'loop',
  'encoding.maxBytes': 'max_size',
  'encoding.maxFrames': 'target',
  'encoding.addedColours': 'palette.add',
  'encoding.weightedFrames': 'weighted_frames',
  otherFormats: 'formats',
};

/** Unset and empty settings are left out, so that a new key in a later release makes nothing stale. */
export function settingsOf({ source, filters, playback, encoding, ...lists }: Picture): TextTable {
  const entries = Object.entries({ source, filters, playback, encoding }).flatMap(([group, values]) =>
    Object.entries(values ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
  );
  const settings: Record<string, string> = {};
  for (const [name, value] of [...entries, ...Object.entries(lists)]) {
    const text = JSON.stringify(value);
    if (text === undefined || text === '[]' || text === '{}') continue;
    settings[name] = text.length > LONGEST_PLAIN_VALUE ? `#${digest(text)}` : text;
  }
  return settings;
}

/** The files that the frames come from, before anything is drawn on them. */
export function sourcePaths({ source }: Picture, files: SpecFiles): string[] {
  const images =
    source?.kind === 'images' ? source.frames.flatMap(({ image }) => files.images.get(image) ?? []) : [];
  return [files.video, files.svg, ...images].filter((path) => path !== undefined);
}

/** Built-in fonts are left out: they lie elsewhere on each machine, and change only with the encoder. */
export function inputPaths(files: SpecFiles): string[] {
  const fonts = [...files.fonts.values()].filter((path) => !isWithin(builtInFontPath(), path));
  const paths = [files.video, files.svg, files.subtitles, ...[...files.images.values()].flat(), ...fonts];
  return paths.filter((path) => path !== undefined);
}

export function nameIn(project: Project, path: string): string {
  return portablePath(project.root, path).normalize('NFC');
}

/** A missing file is entered too, since its arrival may matter. */
export function fingerprintTable(
  project: Project,
  paths: Iterable<string>,
  fingerprints: Fingerprints,
): TextTable {
  const entries = [...paths].map((path) => [nameIn(project, path), fingerprints.of(path) ?? MISSING]);
  return Object.fromEntries(entries);
}

/** The paths that a table names. A name that is on disk in its other Unicode form is found in that one. */
export function pathsIn(project: Project, table: TextTable, fingerprints: Fingerprints): string[] {
  return Object.keys(table).map((name) => {
    const [composed, decomposed] = [name, name.normalize('NFD')].map((form) => join(project.root, form));
    return composed !== decomposed && !fingerprints.of(composed) && fingerprints.of(decomposed)
      ? decomposed
      : composed;
  });
}

function differingNames(before: TextTable, after: TextTable): string[] {
  return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
}

export function settingChanges(before: TextTable, after: TextTable): string[] {
  const changes = differingNames(before, after).map((name) => {
    const values = [before[name], after[name]].map((value) => value ?? 'unset');
    const detail = values.some((value) => /^[#[{]/.test(value)) ? '' : ` from ${values.join(' to ')}`;
    return `${SPOKEN_NAMES[name] ?? name.split('.').at(-1)} changed${detail.replaceAll('"', "'")}`;
  });
  return [...new Set(changes)];
}

function fileChanges(before: TextTable, after: TextTable): string[] {
  return differingNames(before, after).map((name) => {
    if (after[name] === undefined) return `${name} is no longer used`;
    if (before[name] === undefined) return `${name} is now used`;
    return `${name} ${after[name] === MISSING ? 'is missing' : 'changed'}`;
  });
}

/** How the files that a table names differ from it now. */
export function changesTo(table: TextTable, project: Project, fingerprints: Fingerprints): string[] {
  return fileChanges(table, fingerprintTable(project, pathsIn(project, table, fingerprints), fingerprints));
}

export function manifestChanges(before: Manifest, after: Manifest): string[] {
  return [
    ...(before.encoder === after.encoder ? [] : ["the encoder's version changed"]),
    ...settingChanges(before.settings, after.settings),
    ...fileChanges(before.inputs, after.inputs),
  ];
}
