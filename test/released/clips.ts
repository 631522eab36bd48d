// The pictures behind the recorded hashes and sizes, so they must never change. They use only arithmetic that
// is exact on every machine, which `Math.sin` is not.

/** From 0 to 255. */
function noise(x, y, seed) {
  let hash = Math.imul(x, 0x27d4eb2f) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) >>> 24;
}

/** Noise that is interpolated between points `cell` pixels apart. */
function smoothNoise(x, y, cell, seed) {
  const [column, row, across, down] = [Math.floor(x / cell), Math.floor(y / cell), x % cell, y % cell];
  const along = (at) => noise(column, at, seed) * (cell - across) + noise(column + 1, at, seed) * across;
  return (along(row) * (cell - down) + along(row + 1) * down) / (cell * cell);
}

/** A still sky, textured ground that pans, a ball that crosses both, and grain over everything. */
export function camera(x, y, index) {
  const grain = noise(x, y, 100 + index) / 48;
  const fromBall = (x - 14 - index * 6) ** 2 + (y - 30) ** 2;
  if (fromBall < 120) return [240 - fromBall / 2 + grain, 120 - fromBall / 2 + grain, 40 + grain];
  if (y < 26) {
    const cloud = smoothNoise(x, y, 20, 1) / 4;
    return [70 + y * 2 + cloud + grain, 120 + y + cloud + grain, 230 - y + grain];
  }
  const ground = x + index * 2;
  const texture = smoothNoise(ground, y, 3, 2) / 4 + grain;
  return [3, 4, 5].map((seed) => 15 + smoothNoise(ground, y, 24, seed) / (seed === 4 ? 1.5 : 2.5) + texture);
}

/** A shaded title bar, a panel with a highlight that moves, and soft-edged text that is typed and then scrolls. */
export function screen(x, y, index) {
  if (y < 10) return [40 + x, 60 + y * 4, 170];
  if (x < 24) return Math.floor((y - 10) / 8) === index % 6 ? [60, 120, 220] : [226, 228, 234];
  const pageY = y - 10 + Math.max(0, index - 4) * 3;
  const [column, line] = [Math.floor((x - 24) / 5), Math.floor(pageY / 9)];
  const letter = noise(column, line, 6) % 20;
  const isBlank = letter < 3 || x % 5 === 3 || pageY % 9 < 2 || (line === 3 && column > index * 3);
  const stroke = isBlank ? 0 : smoothNoise((x - 24) % 5, pageY % 9, 2, letter);
  const coverage = Math.min(1, Math.max(0, (stroke - 110) / 50));
  const ink = [
    [20, 20, 30],
    [170, 30, 60],
    [20, 110, 60],
  ][noise(column >> 2, line, 7) % 3];
  return ink.map((level) => 255 + (level - 255) * coverage);
}

/** A shaded disc with a soft edge, moving over nothing. */
export function sprite(x, y, index) {
  const distance = (x - 18 - index * 5) ** 2 + (y - 24) ** 2;
  return [250 - y * 3, 40 + x * 3, 90 + index * 20, (260 - distance) * 4];
}

/** An animation as `encodeGif` takes it. */
export function drawClip(paint, width, height, count) {
  const frames = Array.from({ length: count }, (_, index) => {
    const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
    for (let at = 0; at < width * height; at++)
      rgba.set(paint(at % width, Math.floor(at / width), index), at * 4);
    return { rgba, delayCs: 10 };
  });
  return { width, height, frames };
}
