// Videos whose frames are flat greys that tell their numbers, up to 50.
import { createCanvas, loadImage } from '@napi-rs/canvas';

export const H264 = ['-c:v', 'libx264', '-crf', 4, '-g', 20, '-sc_threshold', 0, '-pix_fmt', 'yuv420p'];

export const counter = (rate, seconds, size = '32x16') =>
  `color=s=${size}:r=${rate}:d=${seconds},geq=20+4*mod(N\\,50):128:128`;

/** From a frame's first pixel, as RGBA. */
export const numberOf = ([, green]) => Math.round((green * 219) / 255 / 4 - 1) + 0;

export async function decodeImage(bytes) {
  const context = createCanvas(1, 1).getContext('2d');
  context.drawImage(await loadImage(bytes), 0, 0);
  return context.getImageData(0, 0, 1, 1).data;
}
