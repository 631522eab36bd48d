// Sprites: small pictures that are drawn once, and composited onto many frames.

import type { Pose } from '../composition/motion.ts';
import { type Bitmap, blendPixel, type Context2D, paint } from '../media/canvas.ts';
import { formatHex, type Rgba } from '../system/graphics/colour.ts';
import type { Box } from '../system/graphics/geometry.ts';
import { centreOf, intersection, outwards, radians, rotatedSize } from '../system/graphics/geometry.ts';
import { asWords } from '../system/graphics/mix.ts';
import type { Drawing, Surface } from './types.ts';

export interface Sprite extends Bitmap, Box {
  /** One byte a pixel: how much of it is text or a line, which the encoder keeps sharp. */
  readonly ink: Uint8Array;
}

/** The part of a drawing that has one colour. `draw` paints its mask, with the context's colour already set. */
export interface PaintPass {
  readonly colour: Rgba;
  readonly isInk: boolean;
  /** Keeps whatever colours were drawn, since an emoji brings its own. */
  readonly hasOwnColours?: boolean;
  /** `replace` erases earlier passes from beneath it, as Pillow does, so that they don't show through. */
  readonly blend: 'replace' | 'under';
  draw(ctx: Context2D): void;
}

/** The library thickens light text and thins dark text. In this grey, it has the weight that Pillow gives it. */
const NEUTRAL_GREY = '#777777';

/** Draws the passes in order, within `area`, and crops the result to what they touched. */
export function renderSprite(area: Box, passes: readonly PaintPass[]): Sprite {
  const pixels = area.width * area.height;
  const rgba = new Uint8Array(pixels * 4);
  const ink = new Uint8Array(pixels);
  const rows = { first: area.height, end: 0 };
  const clearRow = Buffer.alloc(area.width * 4);
  for (const pass of pixels > 0 ? passes : []) {
    const cover = paint(area, (ctx) => {
      ctx.translate(-area.left, -area.top);
      ctx.fillStyle = ctx.strokeStyle = pass.hasOwnColours ? formatHex(pass.colour) : NEUTRAL_GREY;
      pass.draw(ctx);
    });
    for (let y = 0; y < area.height; y++) {
      // Most of a caption's area is margin, which native code passes over far sooner.
      if (clearRow.compare(cover.rgba, y * clearRow.length, (y + 1) * clearRow.length) === 0) continue;
      applyPass(rgba, ink, cover.rgba, pass, y * area.width, (y + 1) * area.width);
      rows.first = Math.min(rows.first, y);
      rows.end = Math.max(rows.end, y + 1);
    }
  }
  return crop({ ...area, rgba, ink }, rows);
}

/** Draws the passes again, so that what lay in `from` fills a pose's box, whose corner is at 0,0. */
export function posedSprite(passes: readonly PaintPass[], from: Box, pose: Pose): Sprite {
  const posed = passes.map((pass) => ({
    ...pass,
    draw(ctx: Context2D): void {
      enterPose(ctx, from, pose);
      pass.draw(ctx);
    },
  }));
  return renderSprite(areaOfPose(pose), posed);
}

export function enterPose(ctx: Context2D, from: Box, { box, angleDegrees }: Pose): void {
  const centre = centreOf(from);
  ctx.translate(box.width / 2, box.height / 2);
  ctx.rotate(radians(angleDegrees));
  ctx.scale(box.width / from.width, box.height / from.height);
  ctx.translate(-centre.x, -centre.y);
}

/** All that a pose can touch, if its box has its corner at 0,0. Smoothing reaches a pixel or two beyond an edge. */
export function areaOfPose({ box, angleDegrees }: Pose): Box {
  const { width, height } = rotatedSize(box, angleDegrees);
  return outwards({
    left: (box.width - width) / 2 - 2,
    top: (box.height - height) / 2 - 2,
    width: width + 4,
    height: height + 4,
  });
}

function applyPass(
  rgba: Uint8Array,
  ink: Uint8Array,
  cover: Uint8Array,
  pass: PaintPass,
  first: number,
  end: number,
): void {
  const opacity = pass.colour[3] / 255;
  const isUnder = pass.blend === 'under';
  for (let pixel = first, at = first * 4; pixel < end; pixel++, at += 4) {
    const coverage = cover[at + 3];
    if (coverage === 0) continue;
    const alpha = coverage * opacity * (isUnder ? 1 - rgba[at + 3] / 255 : 1);
    const kept = isUnder ? 1 : 1 - coverage / 255;
    const total = alpha + rgba[at + 3] * kept;
    const share = total > 0 ? alpha / total : 0;
    for (let channel = 0; channel < 3; channel++) {
      const level = pass.hasOwnColours ? cover[at + channel] : pass.colour[channel];
      rgba[at + channel] += Math.round((level - rgba[at + channel]) * share);
    }
    rgba[at + 3] = total + 0.5;
    ink[pixel] = ink[pixel] * kept + (pass.isInk ? alpha : 0) + 0.5;
  }
}

/** Only these rows can have been touched. */
function crop(sprite: Sprite, rows: { first: number; end: number }): Sprite {
  let [left, top, right, bottom] = [sprite.width, sprite.height, 0, 0];
  for (let y = rows.first; y < rows.end; y++) {
    const isClear = (x: number): boolean => sprite.rgba[(y * sprite.width + x) * 4 + 3] === 0;
    let [start, end] = [0, sprite.width];
    while (start < end && isClear(start)) start++;
    while (end > start && end > right && isClear(end - 1)) end--;
    if (start === sprite.width) continue;
    left = Math.min(left, start);
    right = Math.max(right, end);
    top = Math.min(top, y);
    bottom = y + 1;
  }
  const width = Math.max(0, right - left);
  const height = Math.max(0, bottom - top);
  const rgba = new Uint8Array(width * height * 4);
  const ink = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const from = (top + y) * sprite.width + left;
    rgba.set(sprite.rgba.subarray(from * 4, (from + width) * 4), y * width * 4);
    ink.set(sprite.ink.subarray(from, from + width), y * width);
  }
  return { left: sprite.left + left, top: sprite.top + top, width, height, rgba, ink };
}

export function spriteDrawing(sprite: Sprite): Drawing {
  const { left, top, width, height } = sprite;
  return {
    box: { left, top, width, height },
    paint: (surface, box) => drawSprite(surface, { ...sprite, ...box }),
  };
}

export function drawSprite(surface: Surface, sprite: Sprite): void {
  const { left, top, width, height } = intersection(sprite, surface);
  const [source, target] = [asWords(sprite.rgba), asWords(surface.rgba)];
  for (let y = top; y < top + height; y++) {
    const from = (y - sprite.top) * sprite.width + left - sprite.left;
    drawRow(surface, sprite, source, target, from, y * surface.width + left, width);
  }
}

/** A row at a time, since the engine optimises a short function sooner than a long loop. */
function drawRow(
  { rgba, emphasis }: Surface,
  { rgba: colours, ink }: Sprite,
  source: Int32Array,
  target: Int32Array,
  firstFrom: number,
  firstTo: number,
  width: number,
): void {
  for (let from = firstFrom, to = firstTo; to < firstTo + width; to++, from++) {
    const alpha = source[from] >>> 24;
    if (alpha === 255) {
      target[to] = source[from];
      emphasis[to] = ink[from];
    } else if (alpha > 0) {
      if (target[to] >>> 24 === 255) target[to] = overOpaque(source[from], target[to], alpha);
      else blendPixel(rgba, to * 4, colours, from * 4);
      emphasis[to] = ink[from] + (((emphasis[to] * (255 - alpha)) / 255) | 0);
    }
  }
}

/** Gives what `blendPixel` would, several times sooner, by working on two channels at once in whole numbers. */
function overOpaque(pixel: number, beneath: number, alpha: number): number {
  const redBlue =
    (Math.imul(pixel & 0xff00ff, alpha) + Math.imul(beneath & 0xff00ff, 255 - alpha) + 0x800080) | 0;
  const green = ((pixel >> 8) & 255) * alpha + ((beneath >> 8) & 255) * (255 - alpha) + 0x80;
  // To divide by 255, add a 256th and divide by 256.
  return (
    (((redBlue + ((redBlue >>> 8) & 0xff00ff)) >>> 8) & 0xff00ff) |
    ((green + (green >> 8)) & 0xff00) |
    0xff000000
  );
}
