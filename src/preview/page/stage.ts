// Paints the picture: the GIF alone, against something else, or the uncropped video.
import type { Size } from '../../system/geometry.ts';
import { formatBytes } from '../../system/units.ts';
import { byId, showText } from './dom.ts';
import { type GifView, loadGif, loadSourceFrame, loadStill } from './gif-view.ts';
import { Picker } from './picker.ts';
import type { Framing } from './protocol.ts';
import { indexAt } from './seekable-gif.ts';

export type ViewMode = 'gif' | 'source' | 'previous' | 'crop' | 'site';

/** Everything to draw. It is loaded first, so that both sides of a comparison change together. */
interface StageContent {
  readonly picture?: ImageData | ImageBitmap;
  /** The picture's shape on screen, when that is not its own. */
  readonly shape?: Size;
  readonly against?: { readonly picture: ImageData; readonly label: string };
  readonly surface?: Framing | Size;
  /** Shown beneath the picture, or instead of it if there is none. */
  readonly hint: string;
}

const ZOOMS = ['fit', 1, 2, 4] as const;
const MAX_FITTED_ZOOM = 8;
const COMPARING = 'Drag across the picture to compare.';

export class Stage {
  readonly picker = new Picker();
  #zoom = 0;
  #shape: Size = { width: 1, height: 1 };

  constructor() {
    const wipe = byId<HTMLInputElement>('wipe');
    wipe.oninput = () => byId('picture').style.setProperty('--wipe', `${wipe.value}%`);
    byId('zoom').onclick = () => this.nextZoom();
    new ResizeObserver(() => this.#resize()).observe(byId('stage'), { box: 'border-box' });
  }

  nextZoom(): void {
    this.#zoom = (this.#zoom + 1) % ZOOMS.length;
    this.#resize();
  }

  async paint(gifView: GifView | undefined, view: ViewMode, seconds: number): Promise<void> {
    const { picture, shape, against, surface, hint }: StageContent = gifView
      ? await loadContent(gifView, view, seconds)
      : { hint: 'There are no specs yet. Start one with “gifbuild new”, and it will appear here.' };
    const { draft, built } = gifView?.detail ?? {};
    byId('picture').hidden = !picture;
    byId('picture').classList.toggle('comparing', against !== undefined);
    for (const id of ['other', 'wipe']) byId(id).hidden = !against;
    byId('draft').hidden = !draft || view === 'crop';
    showText('notice', picture ? undefined : hint);
    showText('hint', picture && hint);
    showText('left-label', against?.label);
    showText(
      'right-label',
      against && (draft || !built ? 'Draft' : `This build · ${formatBytes(built.bytes)}`),
    );
    this.picker.setSurface(surface);
    if (against) draw('other', against.picture);
    if (!picture) return;
    draw('gif', picture);
    const { width, height } = shape ?? picture;
    if (width === this.#shape.width && height === this.#shape.height) return;
    this.#shape = { width, height };
    this.#resize();
  }

  /** Enlarges only by whole screen pixels, since any other factor would add patterns to the dither. */
  #resize(): void {
    const stage = byId('stage');
    const { width, height } = this.#shape;
    const { paddingLeft, paddingTop, paddingBottom } = getComputedStyle(stage);
    const [side, top, bottom] = [paddingLeft, paddingTop, paddingBottom].map(Number.parseFloat);
    const room = Math.min(
      (stage.offsetWidth - 2 * side) / width,
      (stage.offsetHeight - top - bottom) / height,
    );
    const whole = Math.max(
      1,
      Math.floor(Math.min(room, MAX_FITTED_ZOOM) * devicePixelRatio) / devicePixelRatio,
    );
    const zoom = ZOOMS[this.#zoom];
    const scale = zoom === 'fit' ? Math.min(room, whole) : zoom;
    Object.assign(byId('picture').style, { width: `${width * scale}px`, height: `${height * scale}px` });
    byId('picture').classList.toggle('enlarged', scale >= 1);
    byId('zoom').textContent = `${zoom === 'fit' ? 'Fit · ' : ''}${Math.round(scale * 100)}%`;
  }
}

function draw(id: string, picture: ImageData | ImageBitmap): void {
  const canvas = Object.assign(byId<HTMLCanvasElement>(id), { width: picture.width, height: picture.height });
  if (picture instanceof ImageData) canvas.getContext('2d')?.putImageData(picture, 0, 0);
  else canvas.getContext('2d')?.drawImage(picture, 0, 0);
}

async function loadContent(gifView: GifView, view: ViewMode, seconds: number): Promise<StageContent> {
  const { detail, gif, timeline } = gifView;
  const position = indexAt(timeline?.moments ?? [], seconds);
  if (view === 'crop') {
    const still = await loadStill(detail, timeline?.moments[position].videoSeconds);
    if (!still) return { hint: 'There is no frame to crop: that needs a spec that loads, and its video.' };
    const { bitmap, framing } = still;
    return {
      picture: bitmap,
      shape: { width: framing.displayWidth, height: framing.height },
      surface: framing,
      hint: `${framing.width}×${framing.height}. Drag for a crop, or click inside the dashes for a placement.`,
    };
  }
  if (!gif) return { hint: whyNoPicture(gifView) };
  const picture = gif.pictureAt(seconds);
  if (view === 'source') {
    const source = timeline && (await loadSourceFrame(gifView, position));
    if (!source) return { picture, hint: 'There are no source frames to compare with.' };
    return { picture, against: { picture: source, label: 'Source · full colour' }, hint: COMPARING };
  }
  if (view === 'previous') {
    // A draft is about to replace the built GIF.
    const kind = detail.draft ? 'built' : 'previous';
    const previous = await loadGif(detail, kind);
    if (!previous) return { picture, hint: 'Save a change, and the build that it replaces will be here.' };
    const label = `Previous · ${formatBytes(detail[kind]?.bytes ?? 0)}`;
    return { picture, against: { picture: previous.pictureAt(seconds), label }, hint: COMPARING };
  }
  const hint =
    detail.state === 'failed' ? 'This is the last good build.' : 'Click the picture for a placement.';
  return { picture, surface: timeline ?? gif, hint };
}

function whyNoPicture({ detail: { state, built } }: GifView): string {
  if (built) return 'The file in output/ cannot be read as a GIF.';
  if (state === 'failed') return 'Mend the error and save, and the GIF will appear here.';
  if (state === 'waiting') return 'Waiting until the video is whole…';
  return state === 'stale' ? 'This has not been built. Save its spec to build it.' : 'Building…';
}
