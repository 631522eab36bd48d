// Records a page as a video, with a pointer. It takes one screenshot for each frame and moves the mouse between them,
// so the video is as smooth on a slow machine as on a fast one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import installer from '@ffmpeg-installer/ffmpeg';
import { createCanvas, loadImage, Path2D } from '@napi-rs/canvas';

export const FPS = 25;
const ARROW = new Path2D('M0 0v20l5-4.6 3.6 8 3.4-1.5-3.5-7.9H15z');

export async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

export class Recorder {
  #page;
  #pointer;
  #isPressed = false;
  #canvas;
  #screenshot;
  #ffmpeg;
  #closed;
  #frames = 0;

  constructor(page, path, pointer) {
    const { width, height } = page.viewportSize();
    [this.#page, this.#pointer, this.#canvas] = [page, pointer, createCanvas(width, height)];
    const input = `-f rawvideo -pix_fmt rgba -s ${width}x${height} -r ${FPS} -i -`;
    const lossless = '-c:v libx264rgb -preset ultrafast -qp 0 -pix_fmt rgb24';
    const args = [...`-v error -y ${input} ${lossless}`.split(' '), path];
    this.#ffmpeg = spawn(installer.path, args, { stdio: ['pipe', 'inherit', 'inherit'] });
    this.#closed = once(this.#ffmpeg, 'close');
  }

  /** The length of the video so far. */
  get seconds() {
    return this.#frames / FPS;
  }

  /** Shows the page as it is now, for this long. */
  async hold(seconds = 1 / FPS) {
    this.#screenshot = await loadImage(
      await this.#page.screenshot({ caret: 'initial', animations: 'disabled' }),
    );
    await this.#write(Math.round(seconds * FPS));
  }

  async moveTo(to, seconds = 0.5) {
    const [from, steps] = [this.#pointer, Math.round(seconds * FPS)];
    for (let step = 1; step <= steps; step++) {
      const share = (1 - Math.cos((Math.PI * step) / steps)) / 2;
      this.#pointer = { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
      await this.#page.mouse.move(this.#pointer.x, this.#pointer.y);
      // On the way to a control, only the pointer changes.
      await (this.#isPressed || step === steps ? this.hold() : this.#write(1));
    }
  }

  /** Clicks on an element or, given a point, drags the element there. */
  async press(locator, dragTo) {
    await this.moveTo(await middleOf(locator));
    await this.#page.mouse.down();
    this.#isPressed = true;
    await this.hold(0.16);
    if (dragTo) await this.moveTo(dragTo, 0.64);
    await this.#page.mouse.up();
    this.#isPressed = false;
    await this.hold(0.16);
  }

  async type(text) {
    for (const letter of text) {
      await this.#page.keyboard.type(letter);
      await this.hold(0.16);
    }
  }

  async stop() {
    this.#ffmpeg.stdin.end();
    const [status] = await this.#closed;
    if (status !== 0) throw new Error('ffmpeg could not write the recording');
  }

  async #write(frames) {
    const pen = this.#canvas.getContext('2d');
    pen.drawImage(this.#screenshot, 0, 0);
    pen.save();
    pen.translate(Math.round(this.#pointer.x), Math.round(this.#pointer.y));
    if (this.#isPressed) {
      pen.fillStyle = '#ffd65c99';
      pen.beginPath();
      pen.arc(0, 0, 15, 0, 2 * Math.PI);
      pen.fill();
    }
    Object.assign(pen, { fillStyle: 'white', strokeStyle: 'black', lineWidth: 3, lineJoin: 'round' });
    pen.stroke(ARROW);
    pen.fill(ARROW);
    pen.restore();
    const rgba = Buffer.from(this.#canvas.data());
    for (let frame = 0; frame < frames; frame++, this.#frames++) {
      if (!this.#ffmpeg.stdin.write(rgba)) await once(this.#ffmpeg.stdin, 'drain');
    }
  }
}
