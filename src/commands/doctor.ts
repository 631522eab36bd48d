import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { kernelModule } from '../encode/kernels.ts';
import { type Ability, findFfmpeg } from '../media/ffmpeg.ts';
import { findProject, listSpecFiles } from '../spec/project.ts';
import { diagnose, UserError } from '../system/diagnostic.ts';
import { packageVersion } from '../system/package.ts';
import { count } from '../system/units.ts';
import { addExamples, print } from './shared/terminal.ts';

const PURPOSES: Readonly<Record<Ability, string>> = {
  vidstab: 'stabilising',
  zscale: 'HDR video',
  libvpx: 'VP9 with alpha',
  libwebp: 'WebP output',
  libx264: 'MP4 output',
};

/** Each returns what it found, or throws. */
const CHECKS: Readonly<Record<string, () => string | Promise<string>>> = {
  gifbuild: packageVersion,
  node: () =>
    `${process.version} on ${process.platform} ${process.arch}, ${count(availableParallelism(), 'core')}`,
  encoder: () => kernelModule() && 'WebAssembly SIMD',
  async ffmpeg() {
    const { version, path, origin, abilities } = await findFfmpeg();
    const lacking = Object.entries(PURPOSES).filter(([name]) => !abilities[name as Ability]);
    const notes = lacking.map(([name, purpose]) => `no ${name}, so no ${purpose}`);
    if (process.env.FFMPEG_PATH && origin !== 'FFMPEG_PATH')
      notes.push('FFMPEG_PATH is set, but does not run');
    return [`${version}, from ${origin} (${path})`, ...notes].join('; ');
  },
  captions: () => loads('@napi-rs/canvas'),
  svg: () => loads('@resvg/resvg-js'),
};

export function define(command: Command): void {
  command.action(doctor);
  addExamples(command, ['gifbuild doctor', 'gifbuild -C my-gifs doctor']);
}

async function loads(name: string): Promise<string> {
  try {
    await import(name);
    return name;
  } catch {
    throw new UserError(`${name} does not load on this system`, {
      remedy: 'Install gifbuild again on this machine, with its optional dependencies.',
    });
  }
}

async function doctor(): Promise<void> {
  const row = (state: string, name: string, text: string): void =>
    print(`${state.padEnd(8)}${name.padEnd(10)}${text}`);
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      row('ok', name, await check());
    } catch (thrown) {
      const [{ message, remedy = '' }] = diagnose(thrown);
      row('missing', name, `${message}. ${remedy}`);
      process.exitCode = 1;
    }
  }
  try {
    const project = findProject();
    row('ok', 'project', `${project.root}, ${count(listSpecFiles(project).length, 'spec')}`);
  } catch {
    row('none', 'project', 'start one with `gifbuild init`');
  }
}
