// Plays the video in a <video> element: the file itself if the browser can, and otherwise the server's conversion.
import type { FootageInfo } from '../../../protocol/footage.ts';
import type { FootageApi } from './api.ts';

export class Playback {
  readonly element = document.createElement('video');
  readonly #api: FootageApi;
  readonly #streamFormat: string | undefined;
  #isDirect: boolean;
  #isWanted = false;
  /** The place in the video that the element's own time counts from. */
  #originSeconds = 0;
  #fromSeconds = 0;

  /** `onEnd` is called when it stops by itself, with the reason if that was a failure. */
  constructor(api: FootageApi, { directType, streams }: FootageInfo, onEnd: (problem?: string) => void) {
    const { element } = this;
    this.#api = api;
    this.#isDirect = directType !== undefined && element.canPlayType(directType) !== '';
    this.#streamFormat = streams.find(({ type }) => element.canPlayType(type) !== '')?.format;
    element.playsInline = true;
    element.addEventListener('ended', () => onEnd());
    element.addEventListener('error', () => {
      const wasDirect = this.#isDirect;
      this.#isDirect = false;
      if (!this.#isWanted) return;
      // A browser may claim a codec and yet fail on the file.
      if (wasDirect) this.play(this.seconds);
      else onEnd('the video could not be converted for this browser');
    });
  }

  get seconds(): number {
    return Math.max(this.#fromSeconds, this.#originSeconds + this.element.currentTime);
  }

  /** Whether the element has a picture from the place asked for. */
  get hasPicture(): boolean {
    return !this.element.seeking && this.element.readyState >= HTMLMediaElement.HAVE_CURRENT_DATA;
  }

  play(fromSeconds: number): void {
    const { element } = this;
    this.#isWanted = true;
    this.#fromSeconds = fromSeconds;
    if (this.#isDirect) {
      element.src ||= this.#api.url('/file');
      element.currentTime = fromSeconds;
    } else {
      this.#originSeconds = fromSeconds;
      element.src = this.#api.url('/stream', { from: fromSeconds, format: this.#streamFormat ?? '' });
    }
    // It is refused when a pause follows at once. A real failure comes as an `error` event.
    element.play().catch(() => {});
  }

  pause(): void {
    this.#isWanted = false;
    if (this.#isDirect) this.element.pause();
    else this.close();
  }

  /** Ends the request, and with it any ffmpeg. */
  close(): void {
    this.#isWanted = false;
    this.element.removeAttribute('src');
    this.element.load();
  }
}
