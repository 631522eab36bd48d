// Scales finished frames down, so that captions and overlays keep their places when a GIF must be narrower.
import type { FrameReader } from '../encode/types.ts';

/** For each pixel along an axis: the first source pixel under it, and how much of it each one covers. */
function coverage(from: number, to: number): { first: number; shares: number[] }[] {
  const step = from / to;
  return Array.from({ length: to }, (_, index) => {
    const [start, end] = [index * step, Math.min(from, (index + 1) * step)];
    const first = Math.floor(start);
    const shares = Array.from(
      { length: Math.ceil(end) - first },
      (_, at) => (Math.min(end, first + at + 1) - Math.max(start, first + at)) / step,
    );
    return { first, shares };
  });
}

/** Averages by area, weighting colours by alpha so that transparent pixels lend none. */
export function narrow(reader: FrameReader, width: number): FrameReader {
  if (width >= reader.width) return reader;
  const height = Math.max(1, Math.round((reader.height * width) / reader.width));
  const columns = coverage(reader.width, width);
  const rows = coverage(reader.height, height);
  const wide = new Uint8Array(reader.width * reader.height * 4);
  const wideEmphasis = new Uint8Array(reader.width * reader.height);
  return {
    ...reader,
    width,
    height,
    read(index, rgba, emphasis) {
      reader.read(index, wide, wideEmphasis.fill(0));
      let out = 0;
      for (const row of rows) {
        for (const column of columns) {
          let red = 0;
          let green = 0;
          let blue = 0;
          let alpha = 0;
          let stress = 0;
          for (let y = 0; y < row.shares.length; y++) {
            let at = (row.first + y) * reader.width + column.first;
            for (let x = 0; x < column.shares.length; x++, at++) {
              const share = row.shares[y] * column.shares[x];
              const weight = share * wide[at * 4 + 3];
              red += weight * wide[at * 4];
              green += weight * wide[at * 4 + 1];
              blue += weight * wide[at * 4 + 2];
              alpha += weight;
              stress += share * wideEmphasis[at];
            }
          }
          const scale = alpha > 0 ? 1 / alpha : 0;
          rgba[out * 4] = red * scale + 0.5;
          rgba[out * 4 + 1] = green * scale + 0.5;
          rgba[out * 4 + 2] = blue * scale + 0.5;
          rgba[out * 4 + 3] = alpha + 0.5;
          emphasis[out++] = stress + 0.5;
        }
      }
    },
  };
}
