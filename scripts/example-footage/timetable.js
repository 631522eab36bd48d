// A screen recording of a timetable app, as slow as a real one: a pause, typing, a pause, a click, a wait, the answer.
import { createRequire } from 'node:module';
import { GlobalFonts } from '@napi-rs/canvas';
import { at, box, chance, HEIGHT, line, oval, polygon, times, WIDTH } from './drawing.js';

const QUERY = 'Night train to the sea, on Friday';
const TYPING_AT = 2;
const KEY_SECONDS = 0.18;
const POINTING_AT = 10;
const CLICK_AT = 10.8;
const ANSWER_AT = 14;
const TRAINS = [
  ['21:40', '07:15', 'Sleeper, no changes', '€39'],
  ['22:05', '08:50', 'Couchette, one change', '€52'],
  ['23:30', '09:10', 'Seat, two changes', '€44'],
];
const [INK, FAINT, ACCENT, GREEN] = ['#1f2547', '#7b82a3', '#5b54e8', '#12855f'];

for (const [family, file] of [
  ['Plain', '400Regular'],
  ['Strong', '700Bold'],
]) {
  const path = `@expo-google-fonts/source-sans-3/${file}/SourceSans3_${file}.ttf`;
  GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve(path), family);
}

export function drawTimetable(pen, seconds) {
  box(pen, '#c9ccff', 0, 0, WIDTH, HEIGHT);
  box(pen, '#b3b6f5', 40, 26, 560, 322, 12);
  box(pen, '#f6f7fd', 40, 20, 560, 322, 12);
  box(pen, INK, 40, 20, 560, 28, [12, 12, 0, 0]);
  for (const [index, colour] of ['#ff6b6b', '#ffd166', '#4fd6c2'].entries())
    oval(pen, colour, 58 + 15 * index, 34, 4.5);
  write(pen, 'Timetable', 320, 38.5, { font: '13px Strong', colour: 'white', align: 'center' });
  write(pen, 'Where to?', 72, 88, { font: '26px Strong' });
  drawSearch(pen, seconds);
  if (seconds >= ANSWER_AT) drawAnswer(pen, seconds - ANSWER_AT);
  else if (seconds >= CLICK_AT) times(3, (row) => box(pen, '#e6e8f6', 72, 160 + 58 * row, 300, 50, 9));
  const travel = ease((seconds - POINTING_AT) / 0.6);
  at(pen, { x: 452 + 94 * travel, y: 250 - 120 * travel }, () => drawPointer(pen));
}

function drawSearch(pen, seconds) {
  const isSent = seconds >= CLICK_AT;
  box(pen, isSent ? '#d5d8ec' : ACCENT, 72, 102, 396, 40, 10);
  box(pen, 'white', 74, 104, 392, 36, 8);
  const typed = [...QUERY]
    .filter((_, key) => seconds >= TYPING_AT + (key + 0.7 * chance(key)) * KEY_SECONDS)
    .join('');
  const width = write(pen, typed, 86, 128.5, { font: '19px Plain' });
  const isTyping = typed !== '' && typed !== QUERY;
  if (!isSent && (isTyping || seconds % 1 < 0.5)) box(pen, INK, 87 + Math.round(width), 112, 1, 20);
  box(pen, isSent && seconds < CLICK_AT + 0.2 ? INK : ACCENT, 478, 102, 90, 40, 10);
  write(pen, 'Search', 523, 127.5, { font: '16px Strong', colour: 'white', align: 'center' });
}

function drawAnswer(pen, seconds) {
  for (const [row, [leaves, arrives, details, price]] of TRAINS.entries()) {
    const shown = ease((seconds - 0.1 * row) / 0.3);
    at(pen, { x: 72, y: 160 + 58 * row + 10 * (1 - shown), alpha: shown }, () => {
      box(pen, row === 0 ? GREEN : '#d5d8ec', 0, 0, 300, 50, 9);
      box(pen, row === 0 ? '#e3f8ef' : 'white', 1, 1, 298, 48, 8);
      write(pen, `${leaves} – ${arrives}`, 14, 23, { font: '16px Strong' });
      write(pen, details, 14, 39, { font: '12px Plain', colour: row === 0 ? GREEN : FAINT });
      write(pen, price, 286, 32, { font: '21px Strong', colour: row === 0 ? GREEN : INK, align: 'right' });
      if (row > 0) return;
      box(pen, GREEN, 174, 16, 64, 18, 9);
      write(pen, 'Best fare', 206, 29, { font: '11px Strong', colour: 'white', align: 'center' });
    });
  }
  at(pen, { x: 400, y: 160, alpha: ease(seconds / 0.4) }, () => drawMap(pen));
}

function drawMap(pen) {
  box(pen, '#9fdcf2', 0, 0, 168, 166, 9);
  pen.clip();
  polygon(pen, '#e4f0cf', [
    [0, 0],
    ...times(43, (step) => [134 - step + 9 * Math.sin(step / 4), step * 4]),
    [0, 168],
  ]);
  const route = times(21, (step) => [26 + 3.5 * step + 10 * Math.sin(step / 3.2), 28 + 4.6 * step]);
  line(pen, ACCENT, 3, route);
  for (const stop of [route[0], route[20]]) {
    oval(pen, ACCENT, ...stop, 6);
    oval(pen, 'white', ...stop, 3);
  }
}

function drawPointer(pen) {
  const outline = [
    [0, 0],
    [0, 17],
    [4.5, 13],
    [12, 12.5],
    [0, 0],
  ];
  line(pen, 'white', 3, outline);
  polygon(pen, INK, outline);
}

/** Returns the text's width. */
function write(pen, text, x, y, { font, colour = INK, align = 'left' }) {
  Object.assign(pen, { font, fillStyle: colour, textAlign: align });
  pen.fillText(text, x, y);
  return pen.measureText(text).width;
}

function ease(share) {
  const clamped = Math.min(1, Math.max(0, share));
  return clamped ** 2 * (3 - 2 * clamped);
}
