// Wavefront threading. A row depends only on the same row of the frame before, so each frame's thread can
// follow the one before it down the picture. These functions are imported from `../../tasks/encode-frame.ts`.

/** Waits until the frame before has finished `row`, and copies its rows into `screen`. Returns how many are ready. */
export declare function awaitRows(row: i32): i32;

/** Makes the first `count` rows of `screen` available to the next frame. */
export declare function publishRows(count: i32): void;
