// The entry point of a pool thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Kernels } from '../tasks/bindings.ts';
import { runTask, type Task } from '../tasks/task.ts';

const MIN_FILLED_BYTES = 16_384;

/** `set` copies shared memory a word at a time, which is half as fast as Node's `fill`. */
function copy(to: Uint8Array, from: Uint8Array): void {
  if (from.length < MIN_FILLED_BYTES) to.set(from);
  else Buffer.from(to.buffer, to.byteOffset, to.length).fill(from);
}

const kernels = new Kernels(workerData, copy);

parentPort?.on('message', (task: Task) => {
  try {
    parentPort?.postMessage({ result: runTask(task, kernels) });
  } catch (fault) {
    parentPort?.postMessage({ fault: String(fault) });
  }
});
