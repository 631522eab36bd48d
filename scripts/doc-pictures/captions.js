// The charts in docs/captions.md. Each is a GIF of one frame: captions and overlays on a plain backdrop.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderGif } from '../../dist/index.js';
import { makeFolder, savePicture } from './workspace.js';

const [SKY, NIGHT, PALE, YELLOW, PINK] = ['#3f6fb5', '#1f2547', '#dfe8fa', '#ffd65c', '#ff8fa3'];
const CELL = { width: 180, height: 124, labelHeight: 28, columns: 4 };
const PLAIN = { stroke_width: 0, colour: PALE, size: 15 };

function placements() {
  const lettered = [...'tmb'].flatMap((down) => [...'lcr'].map((across) => down + across));
  const points = [
    { placement: '110,70', at: [110, 70] },
    { placement: '-190,-100', at: [290, 170] },
  ];
  const style = { font: 'assistant-bold.ttf', size: 26, margin: 20, stroke_width: 0 };
  return {
    width: 480,
    height: 270,
    overlay: [
      { shape: 'rectangle', box: '440:230:20:20', stroke_colour: PALE, stroke_width: 1, dash: [4, 4] },
      ...points.map(({ at: [x, y] }) => ({ shape: 'ellipse', box: `8:8:${x - 4}:${y - 4}`, fill: YELLOW })),
    ],
    caption: [
      ...lettered.map((placement) => ({ ...style, text: placement, placement })),
      ...points.map(({ placement }) => ({ ...style, text: placement, placement, size: 22, colour: YELLOW })),
    ],
  };
}

/** Lays cells out in rows. `draw` is given the middle of its cell, and gives captions and overlays. */
function chart(cells) {
  const { width, height, labelHeight, columns } = CELL;
  const parts = Object.entries(cells).flatMap(([label, draw], index) => {
    const [left, top] = [(index % columns) * width, Math.floor(index / columns) * height];
    const [x, labelTop] = [left + width / 2, top + height - labelHeight];
    return [
      { shape: 'rectangle', box: `${width}:${labelHeight}:${left}:${labelTop}`, fill: NIGHT },
      { ...PLAIN, text: label, anchor: 'ms', placement: `${x},${labelTop + 19}` },
      ...[draw(x, (top + labelTop) / 2)].flat(),
    ];
  });
  return {
    width: columns * width,
    height: Math.ceil(Object.keys(cells).length / columns) * height,
    caption: parts.filter((part) => 'text' in part),
    overlay: parts.filter((part) => !('text' in part)),
  };
}

function styles() {
  const caption = (keys) => (x, y) => ({
    text: 'Hello!',
    size: 36,
    anchor: 'mm',
    placement: `${x},${y}`,
    ...keys,
  });
  return chart({
    'The default style': caption({}),
    "'assistant-extrabold.ttf'": caption({ font: 'assistant-extrabold.ttf' }),
    "colour = 'gold'": caption({ colour: 'gold' }),
    'stroke_width = 0': caption({ stroke_width: 0 }),
    "stroke_colour = 'crimson'": caption({ stroke_colour: 'crimson' }),
    "background = 'black'": caption({ background: 'black' }),
    'angle = -12': caption({ angle: -12 }),
    "align = 'right'": caption({ text: 'Hello\nto you all', size: 26, align: 'right' }),
  });
}

function shapes() {
  const box = (x, y, width = 64) => `${width}:64:${x - width / 2}:${y - 32}`;
  const points = (x, y, ...offsets) => offsets.map(([across, down]) => `${x + across},${y + down}`);
  return chart({
    'rectangle, with radius': (x, y) => ({ shape: 'rectangle', box: box(x, y, 110), radius: 12 }),
    'ellipse, with dash': (x, y) => ({ shape: 'ellipse', box: box(x, y, 110), dash: [9, 6] }),
    arc: (x, y) => ({ shape: 'arc', box: box(x, y), angles: [135, 405], stroke_width: 6 }),
    'pie, with fill': (x, y) => ({ shape: 'pie', box: box(x, y), angles: [35, 325], fill: YELLOW }),
    chord: (x, y) => ({ shape: 'chord', box: box(x, y), angles: [330, 210] }),
    line: (x, y) => ({ shape: 'line', points: points(x, y, [-55, 22], [-20, -14], [14, 14], [55, -24]) }),
    arrow: (x, y) => ({
      shape: 'arrow',
      points: points(x, y, [-50, 22], [50, -22]),
      stroke_colour: YELLOW,
      stroke_width: 5,
    }),
    'polygon, with fill': (x, y) => ({
      shape: 'polygon',
      points: points(x, y, [0, -30], [36, -4], [22, 30], [-22, 30], [-36, -4]),
      fill: PINK,
    }),
  });
}

export async function makePictures() {
  const root = makeFolder();
  for (const [name, describe] of Object.entries({ placements, styles, shapes })) {
    const { width, height, ...drawn } = describe();
    const size = `width="${width}" height="${height}"`;
    const backdrop = `<svg xmlns="http://www.w3.org/2000/svg" ${size}><rect ${size} fill="${SKY}"/></svg>`;
    writeFileSync(join(root, 'backdrop.svg'), backdrop);
    const spec = { svg: { file: 'backdrop.svg' }, output: { colours: 128, dither: 'none' }, ...drawn };
    const { bytes, diagnostics } = await renderGif(spec, { root });
    if (diagnostics.length > 0) throw new Error(`${name}: ${diagnostics[0].message}`);
    savePicture(`captions/${name}.gif`, bytes);
  }
}
