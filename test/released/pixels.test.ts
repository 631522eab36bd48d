// Users' GIFs are rebuilt only when ENCODER_VERSION rises, so a spec's pixels must not change without it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gifbuild } from '../support/cli.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { view } from '../support/viewer.ts';
import { CASES, INPUTS } from './pixel-cases.ts';
import { IS_RECORDING, readRecorded, writeRecorded } from './recorded.ts';

const RECORD = 'run `node scripts/record-released.js pixels`';

/** Of what a viewer sees, and not of the bytes. */
function hashOf(path) {
  const { width, height, loopCount, frames } = view(path);
  const hash = createHash('sha256');
  hash.update(JSON.stringify([width, height, loopCount, frames.map(({ delayCs }) => delayCs)]));
  for (const { rgba } of frames) hash.update(rgba);
  return hash.digest('hex').slice(0, 16);
}

test('pixels and delays change only with ENCODER_VERSION', async () => {
  const root = makeProject();
  const slugs = Object.keys(CASES);
  const specs = Object.fromEntries(slugs.map((slug) => [`${slug}.toml`, CASES[slug]]));
  writeFiles(join(root, 'sources'), { ...INPUTS, ...specs });
  const { status, stdout } = await gifbuild(root, ['build', '--json']);
  expect(status).toBe(0);
  expect(JSON.parse(stdout).flatMap(({ diagnostics }) => diagnostics)).toMatchObject([
    { file: 'sources/shrink-fps.toml', message: expect.stringContaining('only at loss') },
  ]);
  const { encoder } = JSON.parse(readFileSync(join(root, 'output/.built/defaults.json'), 'utf8'));
  const hashes = Object.fromEntries(slugs.map((slug) => [slug, hashOf(join(root, 'output', `${slug}.gif`))]));

  const { ENCODER_VERSION: recordedVersion = 0, ...recorded } = readRecorded('pixels');
  expect(encoder, 'ENCODER_VERSION must never fall').toBeGreaterThanOrEqual(recordedVersion);
  if (encoder === recordedVersion) {
    const changed = Object.keys(recorded).filter((slug) => hashes[slug] !== recorded[slug]);
    const advice = `These specs in pixel-cases.ts no longer give the pixels of ENCODER_VERSION ${encoder}. If that is meant, raise ENCODER_VERSION and ${RECORD}`;
    expect(changed, advice).toEqual([]);
  }
  if (IS_RECORDING) return writeRecorded('pixels', { ENCODER_VERSION: encoder, ...hashes });
  expect(encoder, `ENCODER_VERSION was raised, so ${RECORD}`).toBe(recordedVersion);
  const unrecorded = slugs.filter((slug) => !recorded[slug]);
  expect(unrecorded, `These cases are new, so ${RECORD}`).toEqual([]);
});
