// Draws the examples' videos and pictures again: node scripts/example-footage/make.js [PART_OF_A_PATH]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import installer from '@ffmpeg-installer/ffmpeg';
import { createCanvas } from '@napi-rs/canvas';
import { drawBalloon } from './balloon.js';
import { drawFlames, drawHearth, STICKER_SIZE } from './campfire.js';
import { drawChick } from './chick.js';
import { HEIGHT, WIDTH } from './drawing.js';
import { drawFairground } from './fairground.js';
import { drawReef } from './reef.js';
import { drawTimetable } from './timetable.js';
import { drawTrain } from './train.js';

const FPS = 25;
const FLAME_FRAMES = 8;

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const isWanted = (path) => path.includes(process.argv[2] ?? '');

/** `scale` enlarges the video. A higher `crf` makes a smaller file. */
async function writeVideo(path, seconds, draw, { scale = 1, crf = 21 } = {}) {
  if (!isWanted(path)) return;
  const input = `-f rawvideo -pix_fmt rgba -s ${WIDTH * scale}x${HEIGHT * scale} -r ${FPS} -i -`;
  const colour = '-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709';
  const codec = `-c:v libx264 -preset slow -tune animation -crf ${crf} -movflags +faststart`;
  const args = [...`-v error -y ${input} ${colour} ${codec}`.split(' '), path];
  const ffmpeg = spawn(installer.path, args, { stdio: ['pipe', 'inherit', 'inherit'] });
  for (let frame = 0; frame < seconds * FPS; frame++) {
    const canvas = createCanvas(WIDTH * scale, HEIGHT * scale);
    const pen = canvas.getContext('2d');
    pen.scale(scale, scale);
    draw(pen, frame / FPS);
    if (!ffmpeg.stdin.write(Buffer.from(canvas.data()))) await once(ffmpeg.stdin, 'drain');
  }
  ffmpeg.stdin.end();
  const [status] = await once(ffmpeg, 'close');
  if (status !== 0) throw new Error(`ffmpeg could not write ${path}`);
}

function writeSticker(path, draw) {
  if (!isWanted(path)) return;
  const canvas = createCanvas(STICKER_SIZE, STICKER_SIZE);
  draw(canvas.getContext('2d'));
  writeFileSync(path, canvas.toBuffer('image/png'));
}

await writeVideo('videos/train.mp4', 9, drawTrain);
await writeVideo('videos/reef.mp4', 4, (pen, seconds) => drawReef(pen, seconds / 4));
await writeVideo('videos/chick.mp4', 1.2, (pen, seconds) => drawChick(pen, seconds / 1.2));
await writeVideo('videos/fairground.mp4', 4.4, drawFairground, { crf: 26 });
await writeVideo('videos/timetable.mp4', 16, drawTimetable, { scale: 2 });
await writeVideo('starter/videos/hello.mp4', 4, (pen, seconds) => drawBalloon(pen, seconds / 4));

mkdirSync('sources/drawings/campfire', { recursive: true });
for (let frame = 0; frame < FLAME_FRAMES; frame++) {
  writeSticker(`sources/drawings/campfire/${frame + 1}.png`, (pen) => {
    drawHearth(pen);
    drawFlames(pen, frame / FLAME_FRAMES);
  });
}
