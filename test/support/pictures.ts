// Makes small image files.

import { createCanvas } from '@napi-rs/canvas';
import { flatGif } from './gifs.ts';

/** `fill` is a CSS colour, or a function that draws. A GIF is always plain red. */
export function picture(fill, { width, height } = { width: 8, height: 8 }, format = 'png') {
  if (format === 'gif') return flatGif([{ colour: 0xff0000, delayCs: 0 }], { width, height });
  const canvas = createCanvas(width, height);
  const pen = canvas.getContext('2d');
  if (typeof fill === 'function') {
    fill(pen);
  } else {
    pen.fillStyle = fill;
    pen.fillRect(0, 0, width, height);
  }
  return Buffer.from(canvas.toBuffer(`image/${format}`));
}

export function svg(body, { width, height } = { width: 20, height: 20 }) {
  const namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
  return `<svg ${namespaces} width="${width}" height="${height}">${body}</svg>`;
}
