// Makes small videos by drawing each frame, so that a test knows what every pixel should be.
import { execFileSync } from 'node:child_process';
import { createCanvas } from '@napi-rs/canvas';
import { OLD_FFMPEG } from './ffmpeg.ts';

export const LOSSLESS = ['-qp', '0', '-pix_fmt', 'yuv444p'];
export const COMPRESSED = ['-crf', '23', '-pix_fmt', 'yuv420p'];

/** Calls `draw(pen, index)` for each frame, on black, and gives the path. */
export function film(
  path,
  draw,
  { width = 160, height = 120, frames = 4, fps = 10, args = COMPRESSED } = {},
) {
  const input = Buffer.concat(
    Array.from({ length: frames }, (_, index) => {
      const canvas = createCanvas(width, height);
      const pen = canvas.getContext('2d');
      fill(pen, 'black', 0, 0, width, height);
      draw(pen, index);
      return Buffer.from(canvas.data());
    }),
  );
  const raw = `-v error -y -f rawvideo -pix_fmt rgba -s ${width}x${height} -r ${fps} -i -`.split(' ');
  execFileSync(OLD_FFMPEG, [...raw, '-preset', 'veryfast', '-threads', '1', ...args, `file:${path}`], {
    input,
  });
  return path;
}

export function fill(pen, colour, left, top, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(left, top, width, height);
}

export function disc(pen, colour, x, y, radius) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}
