// The pixels that are measured and not yet coded, in raster order through the image's rectangle. Rows are loaded
// just ahead of the search, so that they stay in the cache.
import { FIELD_BYTES, FIELD_COUNT, FIELDS, measureCosts, PIXEL_BYTES, SPARE_PIXELS } from './costs';

let start: usize = 0;
let end: usize = 0;

export function clearQueue(): void {
  start = end = FIELDS;
}

/** The next pixel to code. */
export function firstQueued(): usize {
  return start;
}

export function queuedCount(): i32 {
  return <i32>((end - start) / PIXEL_BYTES);
}

export function dequeue(count: i32): void {
  start += count * PIXEL_BYTES;
}

/** Where there is room for a row's costs that are not to be queued. */
export function spareCosts(): usize {
  return end;
}

function compact(): void {
  for (let field: usize = 0; field < <usize>(FIELD_COUNT * FIELD_BYTES); field += FIELD_BYTES)
    memory.copy(FIELDS + field, start + field, end - start);
  end -= start - FIELDS;
  start = FIELDS;
}

/** Appends a row of the image's rectangle. */
export function loadRow(y: i32, left: i32, right: i32): void {
  if (start > FIELDS + SPARE_PIXELS * PIXEL_BYTES) compact();
  // Vectors start on whole blocks. The first may therefore overwrite the end of the row before, which is saved here
  // and put back afterwards.
  const saved = memory.data(FIELD_COUNT * 16, 16);
  for (let field = 0; field < FIELD_COUNT; field++)
    v128.store(saved + field * 16, v128.load(end - 16 + field * FIELD_BYTES));
  measureCosts(y, left & ~3, right, end - (left & 3) * PIXEL_BYTES);
  for (let field = 0; field < FIELD_COUNT; field++)
    v128.store(end - 16 + field * FIELD_BYTES, v128.load(saved + field * 16));
  end += (right - left) * PIXEL_BYTES;
}
