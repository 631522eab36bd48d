// Times a cold build with each key that cuts, paces, loops or adjusts a GIF, as a ratio to the build without it.
// Usage: node bench/keys.js VIDEO [ROUNDS]

import { join } from 'node:path';
import { CLI, ffmpeg, makeFolder, makeProject, median, removeBuilt, report, run } from './support/harness.js';

const MAX_RATIO = 1.5;
const SECONDS = 5;

const [video, rounds = 3] = process.argv.slice(2);
if (!video) throw new Error('Usage: node bench/keys.js VIDEO [ROUNDS]');

const [width, height] = run('ffprobe', [
  '-v',
  'error',
  '-select_streams',
  'v:0',
  '-show_entries',
  'stream=width,height',
  '-of',
  'csv=p=0',
  video,
])
  .toString()
  .split(',')
  .map(Number);
const greenScreen = join(makeFolder(), 'green.mp4');
ffmpeg(
  '-t',
  SECONDS,
  '-i',
  video,
  '-vf',
  'scale=trunc(iw/3)*2:trunc(ih/3)*2,pad=iw*1.5:ih*1.5:(ow-iw)/2:(oh-ih)/2:0x20b040',
  '-preset',
  'veryfast',
  '-pix_fmt',
  'yuv420p',
  greenScreen,
);

const whole = (keys) => `duration = ${SECONDS}\n${keys}`;
const output = (keys) => whole(`[output]\n${keys}`);
const clips = (keys) => `[[clip]]\nstart = 0\nend = 2\n[[clip]]\nstart = 2\nend = ${SECONDS}\n${keys}`;
const CLOSE_UP = `crop = '${width >> 1}:${height >> 1}'`;

/** Each group's keys are compared with its plain spec. A key that changes the shape keeps the height, so as not to add pixels. */
const GROUPS = [
  {
    video,
    plain: whole(''),
    specs: {
      'crop = auto': whole("crop = 'auto'"),
      aspect: whole(`aspect = '1:1'\n[output]\nheight = ${Math.round((480 * height) / width)}`),
      skip_idle: whole('skip_idle = 0.5'),
      speed: output('speed = 2'),
      crossfade: output('crossfade = 1'),
      cinemagraph: output("cinemagraph = '240:120:120:40'"),
      contrast: output('contrast = 1.2'),
      saturation: output('saturation = 1.3'),
      sharpen: output('sharpen = 1'),
    },
  },
  {
    video,
    plain: clips(''),
    specs: {
      'clip.speed': clips('speed = 2'),
      'clip.hold': clips('hold = 2'),
      'clip.crop': clips(CLOSE_UP),
      'clip.zoom': clips(`${CLOSE_UP}\nzoom = 0.5`),
    },
  },
  { video: greenScreen, plain: whole(''), specs: { chroma_key: whole("chroma_key = 'green'") } },
];

/** Seconds on the clock, and of processor time, which other work on the machine disturbs less. */
function coldBuild(root) {
  removeBuilt(root);
  const startMs = performance.now();
  const printed = run('sh', ['-c', '"$@" >/dev/null && times', 'sh', process.execPath, CLI, 'build'], root);
  const clock = (performance.now() - startMs) / 1000;
  const times = [...printed.toString().matchAll(/(\d+)m([\d.]+)s/g)];
  return {
    clock,
    processor: times.reduce((sum, [, minutes, seconds]) => sum + minutes * 60 + Number(seconds), 0),
  };
}

for (const group of GROUPS) {
  const roots = [group.plain, ...Object.values(group.specs)].map((keys) => makeProject(group.video, keys));
  // The specs take turns, so that a slow spell affects them alike.
  const results = Array.from({ length: Number(rounds) }, () => roots.map(coldBuild));
  const seconds = (at, kind) => median(results.map((round) => round[at][kind]));
  for (const [index, name] of Object.keys(group.specs).entries()) {
    const ratio = (kind) => seconds(index + 1, kind) / seconds(0, kind);
    const detail = `plain ${seconds(0, 'clock').toFixed(2)} s; ratio of processor time ${ratio('processor').toFixed(2)}`;
    report(name, ratio('clock'), MAX_RATIO, detail);
  }
}
