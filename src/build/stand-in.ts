// When there is nothing to build from, a finished GIF stands in. Such a GIF may be the only copy there is.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { missingVideo, videoName } from '../spec/files/find.ts';
import { outputPath, standInFile } from '../spec/project.ts';
import type { Spec } from '../spec/types.ts';
import { type Diagnostic, UserError, warning } from '../system/diagnostic.ts';
import { writeFileAtomic } from '../system/files.ts';
import { portablePath } from '../system/paths.ts';
import { formatBytes } from '../system/units.ts';
import type { Outcome, Session } from './job.ts';
import { ENCODER_VERSION, fingerprintTable, settingChanges, settingsOf } from './manifest.ts';
import { readRecord, recordPath, writeRecord } from './record.ts';

export function keepStandIn(spec: Spec, session: Session): Outcome {
  const { project, fingerprints } = session;
  const { slug, picture } = spec;
  const { source } = picture;
  const beside = join(project.root, standInFile(spec.file));
  const output = outputPath(project, slug);
  const [besidePrint, outputPrint] = [fingerprints.of(beside), fingerprints.of(output)];
  if (!besidePrint && !outputPrint) throw new UserError([missingVideo(project, spec)]);

  const record = readRecord(project, slug);
  const isOurs = outputPrint !== undefined && Object.values(record?.outputs ?? {}).includes(outputPrint);
  const wasBuilt = isOurs && record?.report !== undefined;
  // What was built from a video that is merely absent is better than any older GIF beside the spec.
  const mayReplace = !outputPrint || (isOurs && !(wasBuilt && source));
  const isCopied = besidePrint !== undefined && besidePrint !== outputPrint && mayReplace;
  const standIn = isCopied || besidePrint === outputPrint ? beside : output;
  const name = portablePath(project.root, standIn);
  const bytes = readFileSync(standIn);
  if (!/^GIF8[79]a/.test(bytes.toString('latin1', 0, 6))) {
    throw new UserError(`${name} should stand in for the missing source, but it is not a GIF`, {
      remedy: 'Restore it (with `git lfs pull`, if it is kept there), or supply the video.',
    });
  }
  if (isCopied && !session.options.dryRun) {
    writeFileAtomic(output, bytes);
    const [inputs, outputs] = [beside, output].map((path) => fingerprintTable(project, [path], fingerprints));
    writeRecord(project, slug, { encoder: ENCODER_VERSION, settings: {}, inputs, discovered: {}, outputs });
  }

  const diagnostics: Diagnostic[] = [];
  const changes = wasBuilt && !isCopied ? settingChanges(record.settings, settingsOf(picture)) : [];
  if (changes.length > 0) {
    const message = `the spec has changed since ${name} was built: ${changes.join(', ')}`;
    diagnostics.push(warning(message, { remedy: 'Build it again where the video is.' }));
  }
  if (besidePrint && standIn === output && !wasBuilt) {
    const message = `${name} differs from the GIF beside the spec, and gifbuild did not write it`;
    diagnostics.push(warning(message, { remedy: 'Remove the one that you do not want.' }));
  }
  const { maxBytes } = picture.encoding;
  if (typeof maxBytes === 'number' && bytes.length > maxBytes) {
    const message = `${name} is ${formatBytes(bytes.length)}, which is over max_size`;
    diagnostics.push(
      warning(message, { key: ['output', 'max_size'], remedy: '`gifbuild edit --max-size` can shrink it.' }),
    );
  }

  const video = source?.kind === 'video' ? `videos/${videoName(source)}` : undefined;
  const searched = video
    ? [project.videosDir, join(project.root, video), join(project.root, video, '..')]
    : [];
  const own = [output, recordPath(project, slug)];
  const reason = `${video ? `${video} is absent` : 'the spec names no source'}, so ${name} stands in`;
  const result = { slug, status: 'kept', reasons: [reason], diagnostics } as const;
  const read = [beside, ...searched, ...(isCopied ? [] : own)];
  return { result, settles: { result, read, written: isCopied ? own : [], present: [standIn, output] } };
}
