// Codes one GIF image: finds the rectangle worth painting, then covers it with LZW codes. Rows are scanned only as
// the search needs them, so that this frame can start before the previous one has finished.
import { OPAQUE } from '../colour';
import { ditherRow, tapCount } from '../dither';
import { clearNearCache, PALETTE } from '../palette/palette';
import { DISPOSE_RECT, height, IMAGE_RECT, rectAt, rowBytes, screen, target, width } from '../planes';
import {
  beginCosts,
  isLossless,
  loadRow,
  paintLeft,
  paintRight,
  paintTarget,
  scanRow,
  widenPaintColumns,
} from './costs';
import {
  beginCodes,
  emit,
  endCodes,
  entryOf,
  keepIndex,
  keepRun,
  longestKeepRun,
  longestString,
} from './dictionary';
import { chooseCode } from './search';
import { awaitRows, publishRows } from './wavefront';

/** Rows are passed to the next frame in batches of at least this many, since each batch may wake a thread. */
const MIN_PUBLISHED_ROWS = 8;

/** The rows to paint, as found so far. `bottom` is exclusive, and 0 until one is found. */
let top = 0;
let bottom = 0;
/** The rows of `screen` that the frame before has finished. */
let rowsReady = 0;
let rowsScanned = 0;
let rowsPublished = 0;
/** Whether the image is cleared to transparent after it is shown. */
let isDisposed = false;

/** Notes that the first `rows` rows of `screen` will not change again. */
function finishRows(rows: i32): void {
  // Disposal changes the rows again once the whole image is coded.
  if (isDisposed || rows < rowsPublished + MIN_PUBLISHED_ROWS) return;
  publishRows(rows);
  rowsPublished = rows;
}

/** Scans on to the next row worth painting, and makes it the bottom row. Returns false if there is none. */
function extendDown(): bool {
  while (rowsScanned < height) {
    const y = rowsScanned++;
    if (y >= rowsReady) rowsReady = awaitRows(y);
    if (isLossless || tapCount > 0) ditherRow(y);
    if (scanRow(y)) {
      top = min(top, y);
      bottom = max(bottom, y + 1);
      return true;
    }
    if (bottom === 0) finishRows(y);
  }
  return false;
}

/**
 * Finds the rectangle's columns, which must be known before the first code. Once they span 7/8 of the width, it
 * takes the whole width and stops scanning, so that coding need not wait for all of the frame before.
 */
function findColumns(): void {
  while (extendDown()) {
    if (isDisposed || (paintRight - paintLeft) * 8 < width * 7) continue;
    widenPaintColumns(0, width);
    return;
  }
}

/** Paints a string on `screen`, as a decoder would. It goes backwards, because each entry links to its prefix. */
function paint(code: i32, position: i32): void {
  const length = <i32>entryOf(code).length;
  if (length <= longestKeepRun && code === keepRun(length)) return;
  const columns = paintRight - paintLeft;
  const last = position + length - 1;
  let x = last % columns;
  let row = (top + last / columns) * rowBytes + paintLeft * 4;
  for (let step = 0, prefix = code; step < length; step++, x--, prefix = entryOf(prefix).parent) {
    if (x < 0) {
      x += columns;
      row -= rowBytes;
    }
    const symbol = <i32>entryOf(prefix).lastSymbol;
    if (symbol === keepIndex) continue;
    const colour = load<u32>(PALETTE + symbol * 4);
    store<u32>(screen + row + x * 4, paintTarget === target ? colour : withoutDither(colour, row + x * 4));
  }
}

/**
 * Subtracts the diffused error from a painted colour. If `screen` held the colour itself, every later frame would
 * take the dither for distortion, and repaint it. An alpha of 254 says that the result is not what is shown, so
 * that a flat area never keeps it.
 */
function withoutDither(colour: u32, offset: usize): u32 {
  const wanted = v128.load32_zero(target + offset);
  const dithered = v128.load32_zero(paintTarget + offset);
  const raised = i8x16.add_sat_u(i32x4.splat(colour), i8x16.sub_sat_u(wanted, dithered));
  const plain: u32 =
    i32x4.extract_lane(i8x16.sub_sat_u(raised, i8x16.sub_sat_u(dithered, wanted)), 0) | OPAQUE;
  return plain ^ ((<u32>(plain !== colour)) << 24);
}

/** Covers the rectangle with codes, loading rows so that the rings always hold enough for the longest string. */
function writeCodes(): i32 {
  const columns = paintRight - paintLeft;
  let nextRow = top;
  let loaded = 0;
  let position = 0;
  beginCodes();
  while (true) {
    while (loaded - position < longestString && (nextRow < bottom || extendDown())) {
      loadRow(nextRow++, loaded);
      loaded += columns;
    }
    if (position === loaded) return endCodes();
    const code = chooseCode(position, loaded - position);
    const length = <i32>entryOf(code).length;
    // `paint` needs the string as it was matched, and `emit` may clear the dictionary.
    paint(code, position);
    emit(code);
    position += length;
    if (position >= (rowsPublished + MIN_PUBLISHED_ROWS - top) * columns)
      finishRows(top + position / columns);
  }
}

/**
 * Codes `target` into `output`, covering at least `DISPOSE_RECT`, and sets `IMAGE_RECT`. Returns the length of the
 * codes in bytes, or 0 if nothing is worth painting.
 */
export function encodeImage(lambda: f32): i32 {
  beginCosts(lambda, tapCount > 0);
  clearNearCache();
  rowsReady = rowsScanned = rowsPublished = 0;
  const dispose = rectAt(DISPOSE_RECT);
  bottom = dispose.bottom;
  isDisposed = bottom > 0;
  top = isDisposed ? dispose.top : height;
  if (isDisposed) widenPaintColumns(dispose.left, dispose.right);
  findColumns();
  const length = bottom > 0 ? writeCodes() : 0;
  for (let y = top; isDisposed && y < bottom; y++) {
    memory.fill(screen + y * rowBytes + paintLeft * 4, 0, (paintRight - paintLeft) * 4);
  }
  publishRows(height);
  rectAt(IMAGE_RECT).set(paintLeft, top, paintRight, bottom);
  return length;
}
