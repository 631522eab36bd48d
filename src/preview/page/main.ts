// The preview page: keeps every part in step with the watcher, the address and the keyboard.
import { addressOf, slugIn } from './address.ts';
import { oneAtATime, requestJson, subscribe } from './api.ts';
import { showDiagnostics } from './diagnostics.ts';
import { byId, percent } from './dom.ts';
import { type GifView, loadGif, loadTimeline } from './gif-view.ts';
import { showLanes } from './lanes.ts';
import { List, STATE_WORDS } from './list.ts';
import { Player } from './player.ts';
import type { GifDetail, ProjectState, Update } from './protocol.ts';
import { Stage, type ViewMode } from './stage.ts';
import { showStats } from './stats-panel.ts';

/** A save changes the site twice: with the spec, and with its GIF. */
const SITE_DELAY_MS = 150;

let project: ProjectState | undefined;
let gifView: GifView | undefined;
let view: ViewMode = 'gif';
let wasPlayingBeforeCrop = false;
let siteShown: number | undefined;
let siteTimer: ReturnType<typeof setTimeout> | undefined;

const viewButtons = [...byId('views').querySelectorAll('button')];
const list = new List();
const stage = new Stage();
const paint = oneAtATime(async () => {
  // Until the first GIF has been fetched, the stage says that it is loading.
  const isLoading = !project || (!gifView && currentSlug() !== undefined);
  if (!isLoading && view !== 'site') await stage.paint(gifView, view, player.seconds);
});
const player = new Player(paint);

/** The address may name a GIF that does not exist yet, or no longer exists. */
function currentSlug(): string | undefined {
  return [
    slugIn(location.hash),
    project?.edited?.slug,
    gifView?.detail.slug,
    list.neighbour(undefined, 0),
  ].find((slug) => list.get(slug));
}

const load = oneAtATime(async () => {
  const slug = currentSlug();
  if (slug === undefined) return showGif(undefined);
  const detail = await requestJson<GifDetail>('detail', slug);
  if (!detail) return;
  const gif = await loadGif(detail, detail.draft ? 'draft' : 'built');
  // The draft has been replaced already, and an update saying so will follow.
  if (detail.draft && !gif) return;
  const earlier = gifView?.detail.slug === slug ? gifView.timeline : undefined;
  showGif({ detail, gif, timeline: detail.draft?.timeline ?? earlier });
  showStats(detail, await loadGif(detail, 'built'));
  addTimeline();
});

/** Comes after the picture, since it may have to wait for a video to be decoded. */
const addTimeline = oneAtATime(async () => {
  const asked = gifView;
  // In any other state, the spec no longer describes the GIF.
  if (asked?.detail.state !== 'ready' && asked?.detail.state !== 'kept') return;
  const timeline = await loadTimeline(asked.detail);
  if (asked === gifView) showGif({ ...asked, timeline });
});

function showGif(next: GifView | undefined): void {
  if (next?.detail.slug !== gifView?.detail.slug) stage.picker.clear();
  gifView = next;
  if (!next) showStats(undefined, undefined);
  showLanes(next);
  player.show(next);
  showStatus();
}

function showStatus(): void {
  const gif = list.get(currentSlug());
  list.select(gif?.slug);
  document.title = `${gif?.state === 'failed' ? '✗ ' : ''}${gif ? `${gif.slug} · ` : ''}gifbuild`;
  byId('project').textContent = project?.title ?? '';
  byId('slug').textContent = gif?.slug ?? '';
  byId('state').textContent = gif ? STATE_WORDS[gif.state] : '';
  byId('state').dataset.state = gif?.state;
  byId('progress').style.width = percent(gif?.progress ?? 0);
  const own = view === 'site' ? project?.siteDiagnostics : gifView?.detail.diagnostics;
  showDiagnostics([...(project?.diagnostics ?? []), ...(own ?? [])]);
}

function showSite(): void {
  if (view !== 'site' || siteShown === project?.siteRevision) return;
  clearTimeout(siteTimer);
  siteShown = project?.siteRevision;
  const frame = byId<HTMLIFrameElement>('site-frame');
  // There is no document to reload before the first visit, or after a link to another site.
  if (frame.contentDocument?.URL.startsWith(location.origin)) {
    siteTimer = setTimeout(() => frame.contentDocument?.location.reload(), SITE_DELAY_MS);
  } else frame.src = '/site/';
}

function setView(next: ViewMode): void {
  // Each uncropped frame takes a run of ffmpeg.
  if (next === 'crop' && view !== 'crop') {
    wasPlayingBeforeCrop = player.isPlaying;
    player.pause();
  } else if (next !== 'crop' && view === 'crop' && wasPlayingBeforeCrop) player.play();
  view = next;
  for (const button of viewButtons) button.ariaPressed = String(button.dataset.view === view);
  byId('viewer').hidden = view === 'site';
  byId('site').hidden = view !== 'site';
  stage.picker.clear();
  showStatus();
  showSite();
  paint();
}

function go(slug: string | undefined): void {
  if (slug !== undefined) location.replace(addressOf(slug));
}

function receive(update: Update): void {
  const { edited } = update.project;
  const isNewSave = project !== undefined && edited?.saves !== project.edited?.saves;
  project = update.project;
  byId('offline').hidden = true;
  list.update(update);
  if (isNewSave && byId<HTMLInputElement>('follow').checked) go(edited?.slug);
  showStatus();
  showSite();
  if (update.isWhole || list.get(currentSlug())?.revision !== gifView?.detail.revision) load();
}

const KEYS: Readonly<Record<string, (event: KeyboardEvent) => void>> = {
  ' ': () => player.toggle(),
  ArrowLeft: ({ shiftKey }) => player.step(shiftKey ? -10 : -1),
  ArrowRight: ({ shiftKey }) => player.step(shiftKey ? 10 : 1),
  Home: () => player.seek(0),
  End: () => player.seek(1),
  ArrowUp: () => go(list.neighbour(currentSlug(), -1)),
  ArrowDown: () => go(list.neighbour(currentSlug(), 1)),
  Escape: () => stage.picker.clear(),
  z: () => stage.nextZoom(),
  '/': () => byId('filter').focus(),
  ...Object.fromEntries(viewButtons.map((button, index) => [index + 1, () => button.click()])),
};

addEventListener('keydown', (event) => {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (target === byId('filter') && key !== 'ArrowUp' && key !== 'ArrowDown') {
    if (key === 'Enter') go(list.neighbour(undefined, 0));
    if (key === 'Enter' || key === 'Escape') byId('filter').blur();
    return;
  }
  const act = KEYS[key] ?? KEYS[key.toLowerCase()];
  // Space must still tick the box for someone who has tabbed to it.
  if (!act || ctrlKey || metaKey || altKey || (key === ' ' && target === byId('follow'))) return;
  event.preventDefault();
  act(event);
});
// A control that was clicked should not take the keys that follow.
addEventListener('click', ({ detail: clicks, target }) => {
  if (clicks > 0 && target !== byId('filter')) (document.activeElement as HTMLElement | null)?.blur();
});
addEventListener('hashchange', () => {
  showStatus();
  load();
});
for (const button of viewButtons) button.onclick = () => setView(button.dataset.view as ViewMode);
setView('gif');
subscribe(receive, () => {
  byId('offline').hidden = false;
  siteShown = undefined;
});
