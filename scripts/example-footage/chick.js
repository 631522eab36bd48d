// A chick that hops and waves before an unevenly lit green screen, filmed in 4:3 between black bars.
// Every movement repeats with `turn`, which goes from 0 to 1.
import { at, box, HEIGHT, line, oval, polygon, shape, TAU, WIDTH } from './drawing.js';

const BAR_WIDTH = 80;
const INK = '#4a2a1c';
const [YELLOW, GOLD, ORANGE] = ['#ffd93b', '#ffb92e', '#ff7a2e'];

export function drawChick(pen, turn) {
  const light = pen.createRadialGradient(240, 90, 30, 300, 160, 380);
  light.addColorStop(0, '#3fd066');
  light.addColorStop(1, '#17722f');
  box(pen, light, 0, 0, WIDTH, HEIGHT);
  for (const x of [0, WIDTH - BAR_WIDTH]) box(pen, '#000000', x, 0, BAR_WIDTH, HEIGHT);

  const phase = turn * TAU;
  const hop = Math.abs(Math.sin(phase));
  at(pen, { x: WIDTH / 2, y: 336 - 44 * hop, turn: 0.07 * Math.sin(phase) }, () => {
    // It squashes as it lands.
    const squash = 0.09 * (1 - hop) ** 3;
    pen.scale(1 + squash, 1 - squash);
    chick(pen, hop, Math.abs(turn - 0.5) < 0.07);
  });
}

function outlined(pen, fill, trace) {
  shape(pen, fill, trace);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 7, lineJoin: 'round', lineCap: 'round' });
  pen.stroke();
}

function chick(pen, hop, isBlinking) {
  const ellipse = (x, y, across, down) => () => pen.ellipse(x, y, across, down, 0, 0, TAU);
  for (const side of [-1, 1]) {
    at(pen, { x: side * 42, y: -10, turn: side * 0.4 * hop }, () =>
      outlined(pen, ORANGE, ellipse(0, 0, 27, 14)),
    );
    at(pen, { x: side * 92, y: -122, turn: -side * (0.7 + 1.5 * hop) }, () =>
      outlined(pen, GOLD, ellipse(0, 28, 23, 42)),
    );
  }
  for (const lean of [-0.7, 0.7, 0]) {
    at(pen, { y: -220, turn: lean * (1.15 - 0.3 * hop) }, () => outlined(pen, GOLD, ellipse(0, -22, 11, 27)));
  }
  outlined(pen, YELLOW, ellipse(0, -122, 110, 106));
  oval(pen, '#fff0a3', 0, -62, 60, 36);
  for (const side of [-1, 1]) {
    const x = side * 44;
    oval(pen, '#ff9d7a', side * 70, -114, 18, 12);
    if (isBlinking) {
      line(pen, INK, 7, [
        [x + side * 12, -158],
        [x - side * 10, -148],
        [x + side * 12, -140],
      ]);
    } else {
      oval(pen, INK, x, -149, 14, 18);
      oval(pen, '#ffffff', x - 4, -156, 5.5);
    }
  }
  const gape = 12 * hop;
  polygon(pen, '#c8372d', [
    [-17, -126],
    [17, -126],
    [0, -106 + gape],
  ]);
  polygon(pen, ORANGE, [
    [-22, -127],
    [0, -142],
    [22, -127],
    [0, -114],
  ]);
}
