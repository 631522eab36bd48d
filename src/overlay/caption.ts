// Places a caption in the frame and draws it as a sprite.

import type { Pen } from '../media/canvas.ts';
import type { RenderContext } from '../spec/render-context.ts';
import type { Caption } from '../spec/types.ts';
import { UserError } from '../system/diagnostic.ts';
import type { Box, Point, Size } from '../system/geometry.ts';
import { radians } from '../system/geometry.ts';
import { chooseTypeface, type KeyOf } from './fonts.ts';
import { place } from './placement.ts';
import { type Coat, renderSprite, type Sprite } from './sprite.ts';
import { anchorPoint, fitText, SMALLEST_SIZE, type TextBlock, turnedSize } from './text-block.ts';

/** Only a scrolling caption can be wider than the frame. */
const MAX_SCROLL_PIXELS = 32_000_000;

/** With the size and the position that were used. */
export interface DrawnCaption extends Point {
  readonly sprite: Sprite;
  readonly size: number;
}

export function drawCaption(
  written: Caption,
  frame: Size,
  keyOf: KeyOf,
  context: RenderContext,
): DrawnCaption {
  const caption = { ...written, text: written.text.normalize('NFC').replace(/\r\n?/g, '\n') };
  const block = fitText(caption, chooseTypeface(caption, keyOf, context), frame);
  if (!block) {
    const smallest = Math.min(caption.size, SMALLEST_SIZE);
    throw new UserError(
      `the caption does not fit in ${frame.width}×${frame.height}, even at size ${smallest}`,
      {
        key: keyOf('text'),
        remedy: `Shorten the text, ${caption.wrap ? '' : 'set wrap = true, '}lessen the margin, or widen the GIF.`,
      },
    );
  }
  const { point, centre } = position(caption, block, frame);
  const area = areaAround(centre, block, caption);
  if (caption.scroll && area.width * area.height > MAX_SCROLL_PIXELS) {
    throw new UserError('the caption is too long to scroll', {
      key: keyOf('text'),
      remedy: 'Shorten the text, or lessen its size.',
    });
  }
  const sprite = renderSprite(area, coatsOf(caption, block, centre));
  const { x, y } = caption.placement;
  const right = typeof x === 'number' ? 0 : nudge(sprite.left, sprite.width, frame.width);
  const down = typeof y === 'number' ? 0 : nudge(sprite.top, sprite.height, frame.height);
  return {
    sprite: { ...sprite, left: sprite.left + right, top: sprite.top + down },
    size: block.size,
    x: point.x + right,
    y: point.y + down,
  };
}

/** Letters place the whole block. With numbers, the anchor sits on the point and the block turns about it. */
function position(caption: Caption, block: TextBlock, frame: Size): { point: Point; centre: Point } {
  const { placement, margin } = caption;
  const turned = turnedSize(block, caption);
  const x = place(placement.x, { length: turned.width, frameLength: frame.width, margin });
  const y = place(placement.y, { length: turned.height, frameLength: frame.height, margin });
  const anchor = anchorPoint(block, caption.anchor);
  const [across, down] = [block.width / 2 - anchor.x, block.height / 2 - anchor.y];
  const [cos, sin] = [Math.cos(radians(caption.angleDegrees)), Math.sin(radians(caption.angleDegrees))];
  const centre = {
    x: x + (typeof placement.x === 'number' ? across * cos - down * sin : turned.width / 2),
    y: y + (typeof placement.y === 'number' ? across * sin + down * cos : turned.height / 2),
  };
  return { point: { x, y }, centre };
}

/** Leaves room for swashes, descenders and stacked accents, which reach outside the block. */
function areaAround(centre: Point, block: TextBlock, caption: Caption): Box {
  const slack = 2 * (block.size + caption.strokeWidth);
  const { width, height } = turnedSize({ width: block.width + slack, height: block.height + slack }, caption);
  return { left: Math.floor(centre.x - width / 2), top: Math.floor(centre.y - height / 2), width, height };
}

function nudge(start: number, length: number, frameLength: number): number {
  return length === 0 ? 0 : Math.max(-start, Math.min(0, frameLength - start - length));
}

const EMOJI = /[\p{Emoji_Presentation}\p{Extended_Pictographic}]|\u20e3/u;
const STARTS_RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

function coatsOf(caption: Caption, block: TextBlock, centre: Point): Coat[] {
  const { background, strokeWidth } = caption;
  const enterBlock = (pen: Pen): void => {
    pen.translate(centre.x, centre.y);
    pen.rotate(radians(caption.angleDegrees));
    pen.translate(-block.width / 2, -block.height / 2);
  };
  const letter = (pen: Pen, outlineWidth: number): void => {
    enterBlock(pen);
    pen.font = block.font;
    pen.textAlign = 'left';
    pen.lineJoin = 'round';
    pen.lineWidth = 2 * outlineWidth;
    for (const { text, x, baseline } of block.lines) {
      pen.direction = STARTS_RIGHT_TO_LEFT.test(text) ? 'rtl' : 'ltr';
      if (outlineWidth > 0) pen.strokeText(text, x, baseline);
      pen.fillText(text, x, baseline);
    }
  };
  const box = (pen: Pen): void => {
    enterBlock(pen);
    const padding = Math.round(block.size / 4 + strokeWidth);
    const bottom = block.lines[block.lines.length - 1].baseline + block.descent + strokeWidth;
    pen.beginPath();
    pen.roundRect(
      -padding,
      -strokeWidth,
      Math.round(block.advance) + 2 * padding,
      bottom + strokeWidth,
      padding / 2,
    );
    pen.fill();
  };

  const coats: Coat[] = [];
  if (strokeWidth > 0) {
    coats.push({
      colour: caption.strokeColour,
      isInk: true,
      blend: 'replace',
      draw: (pen) => letter(pen, strokeWidth),
    });
  }
  const hasOwnColours = EMOJI.test(caption.text);
  coats.push({
    colour: caption.colour,
    isInk: true,
    hasOwnColours,
    blend: 'replace',
    draw: (pen) => letter(pen, 0),
  });
  if (background) coats.push({ colour: background, isInk: false, blend: 'under', draw: box });
  return coats;
}
