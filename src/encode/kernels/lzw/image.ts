// Codes one GIF image: finds the rectangle worth painting, then covers it with LZW codes. Rows are scanned only as
// the search needs them, so that this frame can start before the previous one has finished.
import { ditherRow, tapCount } from '../dither';
import { clearCells, clearNeighbours } from '../palette/neighbours';
import {
  blockCount,
  blocksAcross,
  changes,
  DISPOSE_RECT,
  height,
  IMAGE_RECT,
  rectAt,
  rowBytes,
  screen,
  symbols,
  width,
} from '../planes';
import { fillShades, matchShadesToPalette, shadeCount } from '../text/shades';
import { beginCosts, isLossless } from './costs';
import { beginCodes, emit, endCodes, entryOf, longestString, symbolCount } from './dictionary';
import { paintRow } from './paint';
import { clearQueue, dequeue, firstQueued, loadRow, queuedCount } from './queue';
import { clearPaintColumns, paintLeft, paintRight, scanRow, widenPaintColumns } from './scan';
import { chooseCode } from './search';
import { awaitRows, publishRows } from './wavefront';

/**
 * Rows are passed to the next frame in batches, since each batch may wake a thread. A batch is at most an eighth of the
 * frame, or the next frame would spend much of a short one waiting.
 */
const BATCH_ROWS = 24;

/** The rows to paint, as found so far. `bottom` is exclusive, and 0 until one is found. */
let top = 0;
let bottom = 0;
/** The columns that could need painting. The right one is exclusive. */
let scanLeft = 0;
let scanRight = 0;
/** The rows of `screen` that the frame before has finished. */
let rowsReady = 0;
let rowsScanned = 0;
let rowsPublished = 0;
/** Whether the image is cleared to transparent after it is shown. */
let isDisposed = false;

/** Notes that the first `rows` rows of `screen` will not change again. */
function finishRows(rows: i32): void {
  // Disposal changes the rows again once the whole image is coded.
  if (isDisposed || rows < rowsPublished + min(BATCH_ROWS, height >> 3)) return;
  publishRows(rows);
  rowsPublished = rows;
}

/** Scans on to the next row worth painting, and makes it the bottom row. Returns false if there is none. */
function extendDown(): bool {
  while (rowsScanned < height) {
    const y = rowsScanned++;
    if (y >= rowsReady) rowsReady = awaitRows(y);
    if (shadeCount > 0) fillShades(y);
    if (isLossless || tapCount > 0) ditherRow(y);
    if (scanRow(y, scanLeft, scanRight)) {
      top = min(top, y);
      bottom = max(bottom, y + 1);
      return true;
    }
    if (bottom === 0) finishRows(y);
  }
  return false;
}

/** Narrows the scan to the columns that have changed, and one block more, since a flat area's edge reaches that far. */
function scanChangedColumns(): void {
  let first = blocksAcross;
  let last = -1;
  for (let row = changes; row < changes + blockCount; row += blocksAcross) {
    for (let column = 0; column < first; column++) if (load<u8>(row + column)) first = column;
    for (let column = blocksAcross - 1; column > last; column--) if (load<u8>(row + column)) last = column;
  }
  scanLeft = max(0, (first - 1) * 4);
  scanRight = min(width, (last + 2) * 4);
}

/**
 * Finds the rectangle's columns, which must be known before the first code. Once they span 7/8 of those that are
 * scanned, it takes them all and stops scanning, so that coding need not wait for all of the frame before.
 */
function findColumns(): void {
  while (extendDown()) {
    if (isDisposed || (paintRight - paintLeft) * 8 < (scanRight - scanLeft) * 7) continue;
    widenPaintColumns(scanLeft, scanRight);
    return;
  }
}

/** Covers the rectangle with codes, loading rows so that the queue always holds enough for the longest string. */
function writeCodes(): i32 {
  const columns = paintRight - paintLeft;
  let nextRow = top;
  let paintedRows = 0;
  beginCodes();
  while (true) {
    while (queuedCount() < longestString && (nextRow < bottom || extendDown()))
      loadRow(nextRow++, paintLeft, paintRight);
    if (queuedCount() === 0) return endCodes();
    const code = chooseCode(firstQueued(), queuedCount());
    dequeue(entryOf(code).length);
    emit(code);
    for (; symbolCount >= (paintedRows + 1) * columns; paintedRows++) {
      paintRow(top + paintedRows, symbols + paintedRows * columns);
      finishRows(top + paintedRows + 1);
    }
  }
}

/**
 * Codes `target` into `output`, covering at least `DISPOSE_RECT`, and sets `IMAGE_RECT`. Returns the length of the
 * codes in bytes, or 0 if nothing is worth painting. `isOnlyChanges` promises that unchanged blocks need no paint.
 */
export function encodeImage(lambda: f32, isOnlyChanges: bool): i32 {
  scanLeft = 0;
  scanRight = width;
  if (isOnlyChanges) scanChangedColumns();
  beginCosts(lambda, tapCount > 0);
  clearQueue();
  clearPaintColumns();
  clearNeighbours();
  clearCells();
  matchShadesToPalette();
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
