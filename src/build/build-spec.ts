// Brings one spec's files up to date.

import { rmSync } from 'node:fs';
import { findSpecFiles, isVideoAbsent } from '../spec/files/find.ts';
import { loadSpec } from '../spec/load.ts';
import { outputPath, type SourceFile } from '../spec/project.ts';
import { locate } from '../spec/toml/locate.ts';
import type { Source, Spec, SpecFiles } from '../spec/types.ts';
import { type Diagnostic, diagnose, UserError } from '../system/diagnostic.ts';
import { portablePath } from '../system/paths.ts';
import type { Outcome, Session } from './job.ts';
import {
  changesTo,
  ENCODER_VERSION,
  fingerprintTable,
  inputPaths,
  type Manifest,
  MISSING,
  manifestChanges,
  nameIn,
  pathsIn,
  settingsOf,
  type TextTable,
} from './manifest.ts';
import { showPalette } from './palette-image.ts';
import { type BuildRecord, readRecord, recordPath, writeRecord } from './record.ts';
import { keepStandIn } from './stand-in.ts';
import type { BuildResult } from './types.ts';

interface Buildable {
  readonly spec: Spec;
  readonly source: Source;
  readonly files: SpecFiles;
  warn(diagnostic: Diagnostic): void;
}

/** Throws only when the build is cancelled. */
export async function buildSpec(file: SourceFile, session: Session): Promise<Outcome> {
  const { project } = session;
  let ofSpec: readonly Diagnostic[] = [];
  const ofBuild: Diagnostic[] = [];
  let outcome: Outcome = { result: { slug: file.slug, status: 'failed', reasons: [], diagnostics: [] } };
  try {
    const { value: spec, diagnostics } = loadSpec(project, session.site, file);
    ofSpec = diagnostics;
    if (spec) outcome = await update(spec, session, (diagnostic) => ofBuild.push(diagnostic));
  } catch (thrown) {
    session.signal.throwIfAborted();
    ofBuild.push(...diagnose(thrown));
  }
  const complete = (result: BuildResult, more: readonly Diagnostic[]): BuildResult => ({
    ...result,
    diagnostics: locate(project, portablePath(project.root, file.path), [
      ...ofSpec,
      ...more,
      ...result.diagnostics,
    ]),
  });
  const { result, settles } = outcome;
  return {
    result: complete(result, ofBuild),
    // What is wrong with the spec is said on every run; what came up in building, only then.
    settles: settles && {
      result: complete(settles.result, []),
      read: [file.path, project.siteFile, ...settles.read],
      written: settles.written,
      present: [file.path, ...settles.present],
    },
  };
}

function update(spec: Spec, session: Session, warn: Buildable['warn']): Outcome | Promise<Outcome> {
  const { source } = spec.picture;
  // Before looking for fonts, which are often absent for the same reason as videos.
  if (!source || isVideoAbsent(session.project, source)) return keepStandIn(spec, session);
  const { value: files, diagnostics } = findSpecFiles(session.project, spec);
  if (!files) throw new UserError(diagnostics);
  return refresh({ spec, source, files, warn }, session);
}

async function refresh(buildable: Buildable, session: Session): Promise<Outcome> {
  const { project, fingerprints, options } = session;
  const { spec, files } = buildable;
  const { slug } = spec;
  const inputs = inputPaths(files);
  const manifest: Manifest = {
    encoder: ENCODER_VERSION,
    settings: settingsOf(spec.picture),
    inputs: fingerprintTable(project, inputs, fingerprints),
  };
  const earlier = readRecord(project, slug);
  const reasons = options.force ? ['it was forced'] : whyStale(slug, earlier, manifest, session);
  if (reasons.length > 0 && options.dryRun)
    return { result: { slug, status: 'stale', reasons, diagnostics: [] } };

  const startedMs = performance.now();
  const isStale = reasons.length > 0 || !earlier;
  if (isStale) options.onEvent?.({ type: 'start', slug, reasons });
  const record = isStale ? await rebuild(buildable, manifest, session) : earlier;
  if (isStale && earlier) removeFormerOutputs(earlier.outputs, record.outputs, session);
  const palette = await showPalette(spec, record, session);

  const discovered = pathsIn(project, record.discovered, fingerprints);
  const read = [...inputs, ...files.searched, ...discovered];
  const own = [...pathsIn(project, record.outputs, fingerprints), recordPath(project, slug)];
  if (palette.paletteImage) own.push(outputPath(project, slug, 'palette.png'));
  const found = discovered.filter((path) => record.discovered[nameIn(project, path)] !== MISSING);
  const present = [...inputs, ...found, ...own];
  const fresh: BuildResult = { slug, status: 'fresh', reasons: [], diagnostics: [], ...palette };
  if (!isStale)
    return { result: fresh, settles: { result: fresh, read: [...read, ...own], written: [], present } };
  const seconds = Math.round(performance.now() - startedMs) / 1000;
  const result: BuildResult = { ...fresh, status: 'built', reasons, report: record.report, seconds };
  // Another run may have replaced the files already.
  const isIntact = changesTo(record.outputs, project, fingerprints).length === 0;
  return { result, settles: isIntact ? { result: fresh, read, written: own, present } : undefined };
}

function whyStale(
  slug: string,
  record: BuildRecord | undefined,
  manifest: Manifest,
  session: Session,
): string[] {
  const { project, fingerprints } = session;
  if (!record?.report) {
    const hasGif = fingerprints.of(outputPath(project, slug)) !== undefined;
    return [hasGif ? 'there is no record of how it was built' : 'it has not been built yet'];
  }
  // A record copied along with a renamed GIF speaks of another file.
  const gif = nameIn(project, outputPath(project, slug));
  if (!Object.hasOwn(record.outputs, gif)) return ['there is no record of how it was built'];
  return [
    ...manifestChanges(record, manifest),
    ...changesTo({ ...record.discovered, ...record.outputs }, project, fingerprints),
  ];
}

async function rebuild(
  { spec, source, files, warn }: Buildable,
  manifest: Manifest,
  session: Session,
): Promise<BuildRecord> {
  const { project, fingerprints, signal } = session;
  const { slug } = spec;
  const tell = session.options.onEvent ?? (() => {});
  const discovered = new Set<string>();
  const { render } = await import('./render.ts');
  const { report, written } = await render({
    slug,
    picture: { ...spec.picture, source },
    inputs: manifest.inputs,
    fingerprints,
    context: {
      project,
      files,
      signal,
      warn,
      dependOn: (path) => discovered.add(path),
      onCommand: (command) => tell({ type: 'command', slug, command }),
    },
    onProgress: (stage, fraction) => tell({ type: 'progress', slug, stage, fraction }),
  });
  const outputs = Object.fromEntries([...written].map(([path, print]) => [nameIn(project, path), print]));
  const record = {
    ...manifest,
    discovered: fingerprintTable(project, discovered, fingerprints),
    outputs,
    report,
  };
  writeRecord(project, slug, record);
  return record;
}

/** A format that the spec no longer asks for would otherwise stay, showing the old picture. */
function removeFormerOutputs(before: TextTable, after: TextTable, { project, fingerprints }: Session): void {
  for (const path of pathsIn(project, before, fingerprints)) {
    const name = nameIn(project, path);
    const isSibling = Object.keys(after).some(
      (other) => other.replace(/\.\w+$/, '') === name.replace(/\.\w+$/, ''),
    );
    if (isSibling && !after[name] && fingerprints.of(path) === before[name]) rmSync(path, { force: true });
  }
}
