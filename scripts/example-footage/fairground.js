// A big wheel at dusk. Its cars repeat in threes, so the picture comes round every quarter turn, once the birds have gone.
import {
  at,
  box,
  chance,
  gradient,
  HEIGHT,
  land,
  line,
  oval,
  pine,
  polygon,
  sun,
  TAU,
  times,
  WIDTH,
} from './drawing.js';

const QUARTER_TURN_SECONDS = 2.4;
const CARS = 12;
const CAR_COLOURS = ['#ff6b6b', '#ffd166', '#4fd6c2'];
const HUB = { x: 380, y: 158 };
const RADIUS = 122;
const STEEL = '#fff1e0';
const NIGHT = '#231c4d';

export function drawFairground(pen, seconds) {
  const phase = seconds / QUARTER_TURN_SECONDS;
  box(pen, gradient(pen, 0, 300, ['#2b2a6b', '#6a3f8f', '#d9628a', '#ffb07a']), 0, 0, WIDTH, HEIGHT);
  times(26, (star) =>
    oval(pen, '#ffffffb0', chance(star) * WIDTH, chance(star + 40) * 120, 0.7 + chance(star + 80)),
  );
  sun(pen, '#ffe7ad', 128, 250, 30);
  drawBirds(pen, seconds);
  land(pen, '#74408a', (x) => 272 + 14 * Math.sin(x / 70 - 0.4));
  land(pen, '#45307a', (x) => 300 + 9 * Math.sin(x / 90 + 2));
  drawWheel(pen, phase);
  for (const [x, scale] of [
    [176, 1],
    [556, 0.8],
  ]) {
    at(pen, { x, y: 332, scale }, () => drawTent(pen, phase));
  }
  land(pen, NIGHT, (x) => 329 + 3 * Math.sin(x / 60));
  for (const [x, height] of [
    [28, 84],
    [66, 58],
    [622, 70],
  ]) {
    pine(pen, NIGHT, x, 332, height);
  }
}

function drawWheel(pen, phase) {
  const rimPoint = (share, radius) => {
    const angle = (share + phase / 4) * TAU;
    return [HUB.x + radius * Math.cos(angle), HUB.y + radius * Math.sin(angle)];
  };
  const ring = (radius) => times(73, (step) => rimPoint(step / 72, radius));
  line(pen, STEEL, 3, ring(RADIUS));
  line(pen, STEEL, 1.5, ring(RADIUS * 0.62));
  times(CARS, (car) => {
    line(pen, STEEL, 1.5, [[HUB.x, HUB.y], rimPoint(car / CARS, RADIUS)]);
    oval(pen, '#ffe27a', ...rimPoint((car + 0.5) / CARS, RADIUS), 3.5);
    oval(pen, CAR_COLOURS[car % 3], ...rimPoint(car / CARS, RADIUS * 0.62), 4);
  });
  line(pen, NIGHT, 8, [
    [HUB.x - 66, 336],
    [HUB.x, HUB.y],
    [HUB.x + 66, 336],
  ]);
  oval(pen, STEEL, HUB.x, HUB.y, 13);
  oval(pen, CAR_COLOURS[0], HUB.x, HUB.y, 7);
  times(CARS, (car) => {
    const [x, y] = rimPoint(car / CARS, RADIUS);
    const turn = 0.1 * Math.sin((phase + car / 3) * TAU);
    at(pen, { x, y, turn }, () => drawCar(pen, CAR_COLOURS[car % 3]));
  });
}

function drawCar(pen, colour) {
  box(pen, colour, -14, 3, 28, 28, [12, 12, 9, 9]);
  for (const x of [-10, 1.5]) box(pen, NIGHT, x, 10, 8.5, 9, 2.5);
  oval(pen, STEEL, 0, 1, 3);
}

function drawTent(pen, phase) {
  times(6, (stripe) => {
    const [left, colour] = [-48 + stripe * 16, stripe % 2 ? STEEL : CAR_COLOURS[0]];
    box(pen, colour, left * 0.875, -30, 14, 32);
    polygon(pen, colour, [
      [left, -30],
      [0, -66],
      [left + 16, -30],
    ]);
    oval(pen, colour, left + 8, -30, 8, 5);
  });
  box(pen, NIGHT, -8, -20, 16, 22, [8, 8, 0, 0]);
  box(pen, STEEL, -0.75, -82, 1.5, 18);
  polygon(pen, CAR_COLOURS[1], [
    [0, -82],
    [16, -78 + 2.5 * Math.sin(phase * 3 * TAU)],
    [0, -73],
  ]);
}

function drawBirds(pen, seconds) {
  times(3, (bird) => {
    const flap = 5 * Math.sin(seconds * 13 + bird * 2);
    at(pen, { x: 160 - 150 * seconds + bird * 26, y: 150 + (bird % 2) * 16 - 8 * seconds }, () =>
      line(pen, NIGHT, 3, [
        [-11, -flap],
        [0, 2],
        [11, -flap],
      ]),
    );
  });
}
