// One thread for each core, shared by every GIF being encoded.
//
// Frames are coded as a wavefront: a task blocks until the frame before it has finished the rows that it needs.
// An encoding's tasks must therefore start strictly in the order given, or they could deadlock. A general-purpose
// pool does not promise that.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../system/package.ts';
import type { ResultOf, Task } from '../tasks/task.ts';
import { kernelModule } from './load-kernels.ts';
import type { ThreadLimit } from './types.ts';

/** Capped, because each thread holds a few frames in memory, and a wavefront can keep only so many busy. */
export const POOL_SIZE: number = Math.min(availableParallelism(), 16);

interface Job {
  readonly task: Task;
  readonly limit: ThreadLimit;
  resolve(result: unknown): void;
  reject(fault: Error): void;
}

const waiting: Job[] = [];
const running = new Map<Worker, Job>();
const idle = new Set<Worker>();

/** Starts up to half the threads early, so that they boot during other work without slowing it much. */
export function warmPool(): void {
  fillTo(idle.size + running.size + Math.ceil(POOL_SIZE / 2));
}

function fillTo(size: number): void {
  while (idle.size + running.size < Math.min(size, POOL_SIZE)) idle.add(startWorker());
}

export function runInPool<T extends Task>(task: T, limit: ThreadLimit): Promise<ResultOf<T>> {
  return new Promise((resolve, reject) => {
    waiting.push({ task, limit, resolve: resolve as Job['resolve'], reject });
    dispatch();
  });
}

function runningCount(limit: ThreadLimit): number {
  return [...running.values()].filter((job) => job.limit === limit).length;
}

function dispatch(): void {
  while (running.size < POOL_SIZE) {
    const next = waiting.findIndex(({ limit }) => runningCount(limit) < limit.threads);
    if (next < 0) return;
    const [job] = waiting.splice(next, 1);
    // All the threads that this encoding may use boot together.
    fillTo(Math.max(job.limit.threads, running.size + 1));
    const [worker] = idle;
    idle.delete(worker);
    running.set(worker, job);
    worker.ref();
    worker.postMessage(job.task);
  }
}

function startWorker(): Worker {
  const worker = new Worker(packagePath('dist/encode/worker.js'), {
    workerData: kernelModule(),
    // The parent's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    // Tasks make little garbage, and a small young generation is collected often, which frees shared frames sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  const takeJob = (): Job | undefined => {
    const job = running.get(worker);
    running.delete(worker);
    return job;
  };
  worker.on('message', ({ result, fault }: { result?: unknown; fault?: string }) => {
    const job = takeJob();
    idle.add(worker);
    worker.unref();
    dispatch();
    if (fault === undefined) job?.resolve(result);
    else job?.reject(new Error(fault));
  });
  worker.on('error', (fault) => {
    idle.delete(worker);
    takeJob()?.reject(fault);
    dispatch();
  });
  worker.unref();
  return worker;
}
