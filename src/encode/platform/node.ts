// The encoder reaches Node only through this file. The bundle for `gifbuild/encoder` has `portable.ts` in its place.
import { setImmediate } from 'node:timers/promises';
import { localKernels } from './load-kernels.ts';
import { POOL_SIZE, runInPool } from './pool.ts';
import type { Platform } from './types.ts';

export const platform: Platform = {
  localKernels,
  allocate: (length) => new SharedArrayBuffer(length),
  isSame: (a, b) => Buffer.compare(a, b) === 0,
  yieldToEventLoop: () => setImmediate(),
  pool: { size: POOL_SIZE, run: runInPool },
};
