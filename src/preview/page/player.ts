// Playback: play, pause and step, and the display of the current time and frame.
import { formatTime } from '../../system/units.ts';
import { byId, percent, pointerFraction } from './dom.ts';
import type { GifView } from './gif-view.ts';
import type { Interval } from './protocol.ts';
import { indexAt } from './seekable-gif.ts';

export class Player {
  readonly #onMove: () => void;
  #gifView: GifView | undefined;
  #seconds = 0;
  #animation: number | undefined;

  constructor(onMove: () => void) {
    this.#onMove = onMove;
    byId('play').onclick = () => this.toggle();
    byId('back').onclick = () => this.step(-1);
    byId('forward').onclick = () => this.step(1);
    const timeline = byId('timeline');
    const scrub = (event: PointerEvent): void => this.seek(pointerFraction(timeline, event).x);
    timeline.onpointerdown = (event) => {
      timeline.setPointerCapture(event.pointerId);
      scrub(event);
    };
    timeline.onpointermove = (event) => timeline.hasPointerCapture(event.pointerId) && scrub(event);
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) this.pause();
    else this.play();
  }

  /** The start of the frame that is showing. */
  get seconds(): number {
    return this.#frames[this.#index]?.fromSeconds ?? 0;
  }

  get isPlaying(): boolean {
    return this.#animation !== undefined;
  }

  get #frames(): readonly Interval[] {
    return this.#gifView?.gif?.frames ?? [];
  }

  get #index(): number {
    return indexAt(this.#frames, this.#seconds);
  }

  /** A new build of the same GIF keeps its place, so that a paused frame can be compared across edits. */
  show(gifView: GifView | undefined): void {
    if (gifView?.detail.slug !== this.#gifView?.detail.slug) this.#seconds = 0;
    this.#gifView = gifView;
    byId('transport').hidden = !gifView?.gif;
    this.#moved();
  }

  play(): void {
    if (this.isPlaying) return;
    let lastMs: number | undefined;
    const tick = (nowMs: number): void => {
      const before = this.#index;
      const length = this.#gifView?.gif?.seconds;
      if (length) this.#seconds = (this.#seconds + (nowMs - (lastMs ?? nowMs)) / 1000) % length;
      lastMs = nowMs;
      if (this.#index !== before) this.#moved();
      this.#animation = requestAnimationFrame(tick);
    };
    this.#animation = requestAnimationFrame(tick);
    byId('play').ariaLabel = 'Pause';
  }

  pause(): void {
    if (this.#animation !== undefined) cancelAnimationFrame(this.#animation);
    this.#animation = undefined;
    byId('play').ariaLabel = 'Play';
  }

  toggle(): void {
    if (this.isPlaying) this.pause();
    else this.play();
  }

  step(frames: number): void {
    this.#stopAt(this.#frames.at((this.#index + frames) % this.#frames.length)?.fromSeconds ?? 0);
  }

  /** From 0 to 1. */
  seek(share: number): void {
    this.#stopAt(share * (this.#gifView?.gif?.seconds ?? 0));
  }

  #stopAt(seconds: number): void {
    this.pause();
    this.#seconds = seconds;
    this.#moved();
  }

  #moved(): void {
    const { seconds } = this;
    const moments = this.#gifView?.timeline?.moments ?? [];
    const { captionSeconds = seconds, videoSeconds } = moments[indexAt(moments, seconds)] ?? {};
    const times = [
      ...(videoSeconds === undefined ? [] : [`video ${formatTime(videoSeconds)}`]),
      // The two times differ when the GIF is reversed.
      ...(Math.abs(captionSeconds - seconds) > 0.02 ? [`caption time ${captionSeconds.toFixed(2)}`] : []),
    ];
    byId('time').textContent = `${seconds.toFixed(2)} s`;
    byId('frame').textContent = `frame ${this.#index + 1} of ${this.#frames.length}`;
    byId('other-times').textContent = times.join(' · ');
    byId('playhead').style.left = percent(seconds / (this.#gifView?.gif?.seconds ?? 1));
    this.#onMove();
  }
}
