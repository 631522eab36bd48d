// Ordered dither and error diffusion. Both only change the colours that the LZW search tries to match.
import { OPAQUE, POINT_BYTES, scale, toPixel, toPoint } from './colour';
import { isFlatAt } from './flat/fill';
import { isLossless, MAX_WIDTH } from './lzw/costs';
import { nearest, PALETTE, POINTS } from './palette/palette';
import {
  diffused,
  emphasis,
  height,
  previous,
  rowBytes,
  screen,
  source,
  target,
  unchanged,
  width,
} from './planes';

/** One entry of an error diffusion matrix: where a share of a pixel's error goes. */
@unmanaged
class Tap {
  right!: i32;
  down!: i32;
  share!: f32;
}

const MAX_TAPS = 8;
const TAPS = memory.data(MAX_TAPS * <i32>offsetof<Tap>(), 16);
export let tapCount = 0;

// The error that has been diffused to this row and the next two, as points. Row y is at y % 3. The margins take
// what falls off the sides:   | margin | x = 0 | x = 1 | ... | x = width - 1 | margin |
const MARGIN_BYTES = 2 * POINT_BYTES;
const ERROR_ROW_BYTES = MAX_WIDTH * POINT_BYTES + 2 * MARGIN_BYTES;
const ERROR_ROWS = memory.data(3 * ERROR_ROW_BYTES, 16);

function tapAt(index: i32): Tap {
  return changetype<Tap>(TAPS + index * offsetof<Tap>());
}

export function clearTaps(): void {
  tapCount = 0;
}

export function addTap(right: i32, down: i32, share: f32): void {
  const tap = tapAt(tapCount++);
  tap.right = right;
  tap.down = down;
  tap.share = share;
}

/** The 8×8 Bayer matrix: the bits of `x ^ y` and `y`, interleaved and reversed. */
function bayerLevel(x: i32, y: i32): i32 {
  let level = 0;
  for (let bit = 0; bit < 3; bit++) level = (level << 2) | ((((x ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
  return level;
}

/** Makes `target` from `source` by adding a Bayer pattern that spans `amplitude` levels, except where emphasised. */
export function applyOrderedDither(amplitude: f32): void {
  // The two planes share their memory, so with no pattern there is nothing to copy.
  if (amplitude === 0) return;
  // One row of the pattern, as eight pixels to add and eight to subtract.
  const lighter = memory.data(32, 16);
  const darker = memory.data(32, 16);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < 8; x++) {
      const offset = <i32>Mathf.round(((<f32>bayerLevel(x, y) - 31.5) / 64) * amplitude);
      store<u32>(lighter + x * 4, max(offset, 0) * 0x010101);
      store<u32>(darker + x * 4, max(-offset, 0) * 0x010101);
    }
    for (let column: usize = 0; column < rowBytes; column += 16) {
      const offset = y * rowBytes + column;
      const pixels = v128.load(source + offset);
      const raised = i8x16.add_sat_u(pixels, v128.load(lighter + (column & 16)));
      const patterned = i8x16.sub_sat_u(raised, v128.load(darker + (column & 16)));
      const isPlain = i32x4.eq(
        i32x4.extend_low_i16x8_u(v128.load8x8_u(emphasis + (offset >> 2))),
        i32x4.splat(0),
      );
      v128.store(target + offset, v128.bitselect(patterned, pixels, isPlain));
    }
  }
}

/** Fills `unchanged`. */
export function markUnchanged(): void {
  for (let offset: usize = 0; offset < <usize>height * rowBytes; offset += 16) {
    v128.store(unchanged + offset, i32x4.eq(v128.load(previous + offset), v128.load(source + offset)));
  }
}

function errorRow(y: i32): usize {
  return ERROR_ROWS + (y % 3) * ERROR_ROW_BYTES + MARGIN_BYTES;
}

/**
 * Diffuses error along one row. Rows must come in order from the top.
 *
 * Lossless: replaces the row of `target` with palette colours. An unchanged pixel takes the colour on screen, and
 * neither receives nor passes on error; otherwise still areas would shimmer.
 * Lossy: writes the row to `diffused`, with the error added but not quantised.
 */
export function ditherRow(y: i32): void {
  for (let row = y === 0 ? 0 : y + 2; row <= y + 2; row++)
    memory.fill(errorRow(row) - MARGIN_BYTES, 0, width * POINT_BYTES + 2 * MARGIN_BYTES);
  if (!isLossless) memory.copy(diffused + y * rowBytes, target + y * rowBytes, rowBytes);
  const errors = errorRow(y);
  for (let x = 0; x < width; x++) {
    const offset = y * rowBytes + x * 4;
    const pixel = load<u32>(target + offset);
    if (!(pixel >> 31)) continue;
    // A flat area already has a palette colour, and takes no error.
    if (isFlatAt(offset)) continue;
    const shown = load<u32>(screen + offset);
    if (isLossless && shown & load<u32>(unchanged + offset) & OPAQUE) {
      store<u32>(target + offset, shown);
      continue;
    }
    let wanted = toPoint(pixel);
    if (!load<u8>(emphasis + (offset >> 2))) wanted = f32x4.add(wanted, v128.load(errors + x * POINT_BYTES));
    const index = nearest(wanted);
    if (isLossless) store<u32>(target + offset, load<u32>(PALETTE + index * 4));
    else store<u32>(diffused + offset, toPixel(wanted));
    // Without the clamp, a colour outside the palette's gamut would build up error without end.
    const difference = f32x4.sub(wanted, v128.load(POINTS + index * POINT_BYTES));
    const error = f32x4.pmax(f32x4.pmin(difference, f32x4.splat(128)), f32x4.splat(-128));
    for (let address = TAPS; address < changetype<usize>(tapAt(tapCount)); address += offsetof<Tap>()) {
      const tap = changetype<Tap>(address);
      const at = errorRow(y + tap.down) + (x + tap.right) * POINT_BYTES;
      v128.store(at, f32x4.add(v128.load(at), scale(error, tap.share)));
    }
  }
}
