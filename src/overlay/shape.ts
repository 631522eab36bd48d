// Draws an overlay's rectangle, ellipse, line, arrow, polygon, arc, pie or chord as a sprite.

import type { Pen } from '../media/canvas.ts';
import type { ShapeOverlay } from '../spec/types.ts';
import type { Box, Point, Size } from '../system/geometry.ts';
import { radians } from '../system/geometry.ts';
import { type Coat, clip, renderSprite, type Sprite } from './sprite.ts';

const OPEN_SHAPES: readonly ShapeOverlay['shape'][] = ['line', 'arrow', 'arc'];

export function drawShape(overlay: ShapeOverlay, frame: Size): Sprite {
  const { fill, strokeColour, strokeWidth } = overlay;
  const coats: Coat[] = [];
  if (fill && isClosed(overlay)) {
    const draw = (pen: Pen): void => {
      trace(pen, overlay);
      pen.fill();
    };
    coats.push({ colour: fill, isInk: false, blend: 'replace', draw });
  }
  if (strokeWidth > 0) {
    coats.push({ colour: strokeColour, isInk: true, blend: 'replace', draw: (pen) => stroke(pen, overlay) });
  }
  return renderSprite(clip(reachOf(overlay), frame), coats);
}

function isClosed({ shape }: ShapeOverlay): boolean {
  return !OPEN_SHAPES.includes(shape);
}

function reachOf({ box, points, strokeWidth }: ShapeOverlay): Box {
  const xs = box ? [box.left, box.left + box.width] : points.map(({ x }) => x);
  const ys = box ? [box.top, box.top + box.height] : points.map(({ y }) => y);
  const slack = headLength(strokeWidth);
  const left = Math.floor(Math.min(...xs) - slack);
  const top = Math.floor(Math.min(...ys) - slack);
  const [right, bottom] = [Math.ceil(Math.max(...xs) + slack), Math.ceil(Math.max(...ys) + slack)];
  return { left, top, width: right - left, height: bottom - top };
}

function stroke(pen: Pen, overlay: ShapeOverlay): void {
  pen.lineWidth = overlay.strokeWidth;
  pen.lineJoin = overlay.shape === 'rectangle' ? 'miter' : 'round';
  pen.setLineDash([...overlay.dash]);
  // A line of odd width covers whole pixels only when it runs along their centres.
  if (!overlay.box && overlay.strokeWidth % 2 === 1) pen.translate(0.5, 0.5);
  if (overlay.shape === 'arrow') {
    strokeArrow(pen, overlay);
    return;
  }
  trace(pen, overlay);
  pen.stroke();
}

/** A shape with a box stays inside it, stroke and all. */
function trace(pen: Pen, overlay: ShapeOverlay): void {
  const { shape, box, angles } = overlay;
  if (!box) {
    tracePoints(pen, overlay.points);
  } else {
    const inset = Math.min(overlay.strokeWidth, box.width, box.height) / 2;
    const [width, height] = [box.width - 2 * inset, box.height - 2 * inset];
    const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
    const [start, end] = (shape === 'ellipse' ? [0, 360] : angles).map(radians);
    pen.beginPath();
    if (shape === 'pie') pen.moveTo(x, y);
    if (shape !== 'rectangle') pen.ellipse(x, y, width / 2, height / 2, 0, start, end);
    else pen.roundRect(box.left + inset, box.top + inset, width, height, Math.max(0, overlay.radius - inset));
  }
  if (isClosed(overlay)) pen.closePath();
}

function tracePoints(pen: Pen, points: readonly Point[]): void {
  pen.beginPath();
  for (const { x, y } of points) pen.lineTo(x, y);
}

function headLength(strokeWidth: number): number {
  return 6 + 3 * strokeWidth;
}

/** The head's tip is on the last point. The shaft stops inside the head, so as not to blunt it. */
function strokeArrow(pen: Pen, { points, strokeWidth }: ShapeOverlay): void {
  const tip = points[points.length - 1];
  const shaft = points.slice(0, points.findLastIndex(({ x, y }) => x !== tip.x || y !== tip.y) + 1);
  const tail = shaft.at(-1);
  if (!tail) return;
  const distance = Math.hypot(tip.x - tail.x, tip.y - tail.y);
  const [dx, dy] = [(tip.x - tail.x) / distance, (tip.y - tail.y) / distance];
  const length = headLength(strokeWidth);
  const behindTip = (back: number, aside: number): Point => ({
    x: tip.x - dx * back - dy * aside,
    y: tip.y - dy * back + dx * aside,
  });
  tracePoints(pen, [...shaft, behindTip(Math.min(distance, length - 1), 0)]);
  pen.stroke();
  tracePoints(pen, [tip, behindTip(length, length / 2), behindTip(length, -length / 2)]);
  pen.fill();
}
