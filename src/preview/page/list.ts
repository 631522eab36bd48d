// The list of every GIF, with its state.
import { count, formatBytes } from '../../system/units.ts';
import { addressOf } from './address.ts';
import { request } from './api.ts';
import { byId, make } from './dom.ts';
import type { GifState, GifSummary, Update } from './protocol.ts';

interface Row {
  gif: GifSummary;
  readonly link: HTMLAnchorElement;
  readonly thumbnail: HTMLCanvasElement;
  readonly status: HTMLElement;
}

export const STATE_WORDS: Readonly<Record<GifState, string>> = {
  queued: 'Queued',
  waiting: 'Waiting for video',
  building: 'Building',
  ready: 'Up to date',
  kept: 'Kept',
  stale: 'Out of date',
  failed: 'Failed',
};
const THUMBNAIL_WIDTH = 136;

function folderOf(slug: string): string {
  return slug.slice(0, Math.max(0, slug.lastIndexOf('/')));
}

export class List {
  readonly #rows = new Map<string, Row>();
  readonly #filter = byId<HTMLInputElement>('filter');
  /** A project may have thousands, so a thumbnail is fetched only once it is visible. */
  readonly #visibility = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries)
      if (isIntersecting) void this.#drawThumbnail(target as HTMLCanvasElement);
  });
  #listed: string[] = [];
  #selected: Row | undefined;

  constructor() {
    this.#filter.oninput = () => this.#arrange();
  }

  get(slug: string | undefined): GifSummary | undefined {
    return slug === undefined ? undefined : this.#rows.get(slug)?.gif;
  }

  /** The slug that is `places` rows after another. If that one is not listed, it is the first slug. */
  neighbour(slug: string | undefined, places: number): string | undefined {
    const at = slug === undefined ? -1 : this.#listed.indexOf(slug);
    return at < 0 ? this.#listed[0] : this.#listed.at((at + places) % this.#listed.length);
  }

  select(slug: string | undefined): void {
    const row = slug === undefined ? undefined : this.#rows.get(slug);
    if (row === this.#selected) return;
    this.#selected?.link.removeAttribute('aria-current');
    this.#selected = row;
    row?.link.setAttribute('aria-current', 'true');
    // In a narrow window the list lies beneath the picture, which should stay visible.
    if (byId('list').scrollHeight > byId('list').clientHeight) row?.link.scrollIntoView({ block: 'nearest' });
  }

  update({ isWhole, gifs, removed }: Update): void {
    const present = new Set(gifs.map(({ slug }) => slug));
    const gone = isWhole ? [...this.#rows.keys()].filter((slug) => !present.has(slug)) : removed;
    const needsArranging = gone.length > 0 || gifs.some(({ slug }) => !this.#rows.has(slug));
    for (const slug of gone) this.#rows.delete(slug);
    for (const gif of gifs) this.#fill(gif);
    if (needsArranging) this.#arrange();
    const failures = [...this.#rows.values()].filter(({ gif }) => gif.state === 'failed').length;
    byId('tally').textContent =
      `${count(this.#rows.size, 'GIF')}${failures > 0 ? `, ${failures} failed` : ''}`;
  }

  #fill(gif: GifSummary): void {
    const { slug, state, built, warnings } = gif;
    const row = this.#rows.get(slug) ?? this.#addRow(gif);
    if (built && row.thumbnail.dataset.version !== built.version) this.#visibility.observe(row.thumbnail);
    row.gif = gif;
    const words = state === 'ready' && built ? formatBytes(built.bytes) : STATE_WORDS[state];
    const isWarned = warnings > 0 && (state === 'ready' || state === 'kept');
    row.status.textContent = isWarned ? `${words}, ${count(warnings, 'warning')}` : words;
    row.link.dataset.state = isWarned ? 'warning' : state;
  }

  #addRow(gif: GifSummary): Row {
    const { slug } = gif;
    const thumbnail = make('canvas', { width: 1, height: 1 });
    thumbnail.dataset.slug = slug;
    const status = make('span', { className: 'status' });
    const name = make('span', { className: 'name' }, slug.slice(slug.lastIndexOf('/') + 1));
    const link = make('a', { className: 'row', href: addressOf(slug), title: slug }, thumbnail, name, status);
    const row = { gif, link, thumbnail, status };
    this.#rows.set(slug, row);
    return row;
  }

  #arrange(): void {
    const wanted = this.#filter.value.trim().toLowerCase();
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    const rows = [...this.#rows]
      .filter(([slug]) => slug.toLowerCase().includes(wanted))
      .sort(([a], [b]) => compare(folderOf(a), folderOf(b)) || compare(a, b));
    this.#listed = rows.map(([slug]) => slug);
    const elements = rows.flatMap(([slug, { link }], index) =>
      folderOf(slug) === folderOf(this.#listed[index - 1] ?? '')
        ? [link]
        : [make('h2', {}, folderOf(slug)), link],
    );
    byId('list').replaceChildren(...elements);
  }

  async #drawThumbnail(canvas: HTMLCanvasElement): Promise<void> {
    this.#visibility.unobserve(canvas);
    const gif = this.get(canvas.dataset.slug);
    if (!gif?.built) return;
    canvas.dataset.version = gif.built.version;
    const bitmap = await request('gif', { slug: gif.slug }, async (response) =>
      createImageBitmap(await response.blob(), { resizeWidth: THUMBNAIL_WIDTH, resizeQuality: 'high' }),
    );
    if (!bitmap) return;
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height })
      .getContext('2d')
      ?.drawImage(bitmap, 0, 0);
  }
}
