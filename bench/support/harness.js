// Scratch projects, and the time and memory of whole commands.
import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, extname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), 'gifbuild-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function makeFolder() {
  return mkdtempSync(join(scratch, 'work-'));
}

export function write(root, name, contents) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), contents);
}

/** A new project with one spec, `clip`. `keys` follow the video's name in `[video]`. */
export function makeProject(video, keys) {
  const root = makeFolder();
  write(root, 'sources/clip.toml', `[video]\nfile = 'clip${extname(video)}'\n${keys}\n`);
  mkdirSync(join(root, 'videos'));
  symlinkSync(resolve(video), join(root, `videos/clip${extname(video)}`));
  return root;
}

export function run(program, args, cwd) {
  return execFileSync(program, args.map(String), { cwd, stdio: 'pipe', maxBuffer: 2 ** 30 });
}

export function gifbuild(root, ...args) {
  return run(process.execPath, [CLI, ...args], root);
}

/** Makes the project's next build a cold one. */
export function removeBuilt(root) {
  for (const folder of ['output', '.gifbuild']) rmSync(join(root, folder), { recursive: true, force: true });
}

export function ffmpeg(...args) {
  return run('ffmpeg', ['-v', 'error', '-y', ...args]);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints a figure beside its limit, and fails the run if it is over. */
export function report(label, value, limit, detail) {
  console.log(`${label}: ${value.toFixed(2)} (limit ${limit}); ${detail}`);
  if (value > limit) process.exitCode = 1;
}

export function medianSeconds(runs, work) {
  const times = Array.from({ length: runs }, () => {
    const startMs = performance.now();
    work();
    return (performance.now() - startMs) / 1000;
  });
  return median(times);
}

export function bareNodeSeconds() {
  return medianSeconds(21, () => run(process.execPath, ['-e', '0']));
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Peak resident megabytes, sampled with `ps`: of the command itself, and of it with all its children; and the most children. */
export async function peakMegabytes(program, args, cwd) {
  const child = spawn(program, args.map(String), { cwd, stdio: 'ignore' });
  const peak = { own: 0, total: 0, children: 0 };
  while (child.exitCode === null && child.signalCode === null) {
    const lines = run('ps', ['-A', '-o', 'pid=,ppid=,rss=']).toString().trim().split('\n');
    const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
    const own = (pid) => (rows.find((row) => row[0] === pid)?.[2] ?? 0) / 1024;
    const total = (pid) =>
      rows.filter((row) => row[1] === pid).reduce((sum, row) => sum + total(row[0]), own(pid));
    peak.own = Math.max(peak.own, own(child.pid));
    peak.total = Math.max(peak.total, total(child.pid));
    peak.children = Math.max(peak.children, rows.filter((row) => row[1] === child.pid).length);
    await sleep(5);
  }
  if (child.exitCode !== 0) throw new Error(`${program} ${args.join(' ')} failed`);
  return peak;
}

export function printRow(...cells) {
  console.log(
    cells.map((cell, at) => (at === 0 ? String(cell).padEnd(22) : String(cell).padStart(18))).join(''),
  );
}

/** The two take turns, so that a slow spell of the machine falls on both. */
export function reportRatio(label, limit, work, plain) {
  const pairs = Array.from({ length: 5 }, () => [work, plain].map((each) => medianSeconds(1, each)));
  const [seconds, plainSeconds] = [0, 1].map((at) => median(pairs.map((pair) => pair[at])));
  report(label, seconds / plainSeconds, limit, `${seconds.toFixed(2)} s and ${plainSeconds.toFixed(2)} s`);
}
