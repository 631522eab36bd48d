// The panel of a built GIF's size, settings and palette.
import { parseHex } from '../../system/colour.ts';
import { formatBytes } from '../../system/units.ts';
import { byId, copyFrom, make, percent } from './dom.ts';
import type { GifDetail } from './protocol.ts';
import type { SeekableGif } from './seekable-gif.ts';

/** `gif` is the built GIF, never a draft. */
export function showStats(detail: GifDetail | undefined, gif: SeekableGif | undefined): void {
  byId('facts').replaceChildren(
    ...(detail && gif ? [size(detail), figures(detail, gif), palette(detail, gif)] : []),
  );
}

function section(title: string, ...children: Node[]): HTMLElement {
  return make('section', {}, make('h2', {}, title), ...children);
}

function size({ built, previous, report, needsHeavyLoss, reasons, state }: GifDetail): HTMLElement {
  const bytes = built?.bytes ?? 0;
  const panel = section('Size', make('div', { className: 'size' }, formatBytes(bytes)));
  const note = (text: string): void => panel.append(make('p', {}, text));
  if (report?.maxBytes) {
    const share = bytes / report.maxBytes;
    const level = make('div');
    level.style.width = percent(share);
    panel.append(make('div', { className: needsHeavyLoss ? 'gauge strained' : 'gauge' }, level));
    note(`${Math.floor(share * 100)}% of max_size, ${formatBytes(report.maxBytes)}`);
    if (needsHeavyLoss) note(`It fits only at loss ${report.loss}. A lower fps or width would look better.`);
  } else if (report) note('No max_size');
  if (previous && previous.bytes !== bytes) {
    note(
      `${formatBytes(Math.abs(bytes - previous.bytes))} ${bytes > previous.bytes ? 'more' : 'less'} than the previous build`,
    );
  }
  if (report?.gaveWay.length) note(`To fit, it gave up ${report.gaveWay.join(', ')}`);
  if (state === 'stale') note('Out of date. Save its spec to build it.');
  if (state === 'kept' || state === 'waiting') note(reasons[0]);
  return panel;
}

function figures({ report, buildSeconds }: GifDetail, gif: SeekableGif): HTMLElement {
  const rows = {
    Picture: `${gif.width} × ${gif.height}`,
    Length: `${gif.seconds.toFixed(2)} s`,
    Frames: gif.frames.length,
    Colours: `${(report ?? gif).palette.length}${gif.hasLocalPalettes ? ' + local' : ''}`,
    Loss: report?.loss,
    'Built in': buildSeconds && `${buildSeconds.toFixed(2)} s`,
  };
  const cells = Object.entries(rows).flatMap(([name, value]) =>
    value === undefined ? [] : [make('dt', {}, name), make('dd', {}, String(value))],
  );
  return make('section', {}, make('dl', {}, ...cells));
}

function palette({ report }: GifDetail, gif: SeekableGif): HTMLElement {
  const caption = make('p', {}, 'Click a colour to copy it.');
  const swatches = (report ?? gif).palette
    .toSorted((a, b) => rank(a) - rank(b))
    .map((hex) => {
      const swatch = make('button', { className: 'swatch', title: hex, ariaLabel: hex, tabIndex: -1 });
      swatch.style.background = hex;
      swatch.onclick = async () => {
        caption.textContent = hex;
        await copyFrom(caption, hex);
        if (caption.title) caption.textContent = `Copied ${hex}`;
      };
      return swatch;
    });
  return section('Palette', make('div', { className: 'palette' }, ...swatches), caption);
}

/** Greys first, then eight bands of hue, each from dark to light. */
function rank(hex: string): number {
  const [red, green, blue] = parseHex(hex);
  const [x, y] = [red - (green + blue) / 2, ((green - blue) * Math.sqrt(3)) / 2];
  const band = Math.hypot(x, y) < 16 ? -1 : Math.round((Math.atan2(y, x) / Math.PI) * 4 + 8) % 8;
  return band * 256 + 0.3 * red + 0.59 * green + 0.11 * blue;
}
