// Starts the encoder's threads, and has the engine optimise the kernels, before there is real work for them.
// Otherwise the first frames are coded while the engine is still compiling.
import { randomFillSync } from 'node:crypto';
import { encodeFrames } from './encode.ts';
import { POOL_SIZE } from './platform/pool.ts';

/** A little gets the search optimised, which matters most. A lot gets the other kernels optimised too. */
const NOISE = {
  little: { width: 64, height: 40, delaysCs: new Array<number>(2).fill(10) },
  lot: { width: 160, height: 120, delaysCs: new Array<number>(6).fill(10) },
};

/** Encodes some noise. It never rejects: anything that fails here will fail again when it is needed. */
export async function warmUpEncoder(amount: keyof typeof NOISE, signal: AbortSignal): Promise<void> {
  const read = (_index: number, rgba: Uint8Array): void => {
    randomFillSync(rgba);
    for (let alpha = 3; alpha < rgba.length; alpha += 4) rgba[alpha] = 255;
  };
  await encodeFrames({ ...NOISE[amount], hasAlpha: false, read }, { threads: POOL_SIZE, signal }).catch(
    () => {},
  );
}
