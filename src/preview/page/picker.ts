// Dragging on the picture for a `crop`, and clicking on it for a `placement`.
import type { Box, Point, Size } from '../../system/geometry.ts';
import { boxBetween, pixelAt, pixelThrough } from './coordinates.ts';
import { byId, copyFrom, percent, pointerFraction, showText } from './dom.ts';
import type { Framing } from './protocol.ts';

/** A pointer that moves less than this has clicked. */
const DRAG_PIXELS = 4;

export class Picker {
  #surface: Framing | Size | undefined;

  constructor() {
    const picture = byId('picture');
    let start: { event: PointerEvent; point: Point; hasMoved: boolean } | undefined;
    picture.onpointerdown = (event) => {
      if (!this.#surface || event.button !== 0) return;
      picture.setPointerCapture(event.pointerId);
      start = { event, point: pointerFraction(picture, event), hasMoved: false };
    };
    picture.onpointermove = (event) => {
      if (!start || !picture.hasPointerCapture(event.pointerId)) return;
      start.hasMoved ||= Math.hypot(event.x - start.event.x, event.y - start.event.y) >= DRAG_PIXELS;
      if (start.hasMoved) this.#crop(start.point, pointerFraction(picture, event));
    };
    picture.onpointerup = () => {
      if (start && !start.hasMoved) this.#place(start.point);
      start = undefined;
    };
    for (const button of [byId('crop-value'), byId('placement-value')]) {
      button.onclick = () => copyFrom(button, button.textContent ?? '');
    }
  }

  /** Takes the framing of an uncropped frame, or the size of the finished picture, or undefined to disable picking. */
  setSurface(surface: Framing | Size | undefined): void {
    this.#surface = surface;
    const framing = this.#framing;
    placeBox('crop-now', framing?.crop, framing);
  }

  clear(): void {
    for (const id of ['crop-new', 'pin', 'crop-value', 'placement-value']) byId(id).hidden = true;
  }

  get #framing(): Framing | undefined {
    return this.#surface && 'crop' in this.#surface ? this.#surface : undefined;
  }

  #crop(from: Point, to: Point): void {
    const framing = this.#framing;
    const box = framing && boxBetween(from, to, framing);
    placeBox('crop-new', box, framing);
    offer('crop-value', box && `crop = '${box.width}:${box.height}:${box.left}:${box.top}'`);
  }

  #place(point: Point): void {
    const framing = this.#framing;
    const pixel = framing ? pixelThrough(point, framing) : this.#surface && pixelAt(point, this.#surface);
    Object.assign(byId('pin').style, { left: percent(point.x), top: percent(point.y) });
    byId('pin').hidden = !pixel;
    offer('placement-value', pixel && `placement = '${pixel.x},${pixel.y}'`);
  }
}

function offer(id: string, text: string | undefined): void {
  showText(id, text);
  byId(id).title = 'Copy';
}

function placeBox(id: string, box: Box | undefined, frame: Size | undefined): void {
  byId(id).hidden = !box;
  if (!box || !frame) return;
  Object.assign(byId(id).style, {
    left: percent(box.left / frame.width),
    top: percent(box.top / frame.height),
    width: percent(box.width / frame.width),
    height: percent(box.height / frame.height),
  });
}
