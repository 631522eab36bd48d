// The entry point of a pool thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Kernels } from '../tasks/bindings.ts';
import { runTask, type Task } from '../tasks/task.ts';

const kernels = new Kernels(workerData);

parentPort?.on('message', (task: Task) => {
  try {
    parentPort?.postMessage({ result: runTask(task, kernels) });
  } catch (fault) {
    parentPort?.postMessage({ fault: String(fault) });
  }
});
