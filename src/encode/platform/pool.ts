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

/** A thread holds its next task as well as its present one, so that it need not wait for this thread between them. */
const MAX_JOBS_HELD = 2;

interface Job {
  readonly task: Task;
  readonly limit: ThreadLimit;
  resolve(result: unknown): void;
  reject(fault: Error): void;
}

const waiting: Job[] = [];
/** Each thread's jobs, which all belong to one encoding. The thread that was last given one comes last. */
const threads = new Map<Worker, Job[]>();

/** Starts the threads early, so that they boot during other work. */
export function warmPool(): void {
  fillTo(POOL_SIZE);
}

function fillTo(size: number): void {
  while (threads.size < Math.min(size, POOL_SIZE)) threads.set(startWorker(), []);
}

export function runInPool<T extends Task>(task: T, limit: ThreadLimit): Promise<ResultOf<T>> {
  return new Promise((resolve, reject) => {
    waiting.push({ task, limit, resolve: resolve as Job['resolve'], reject });
    dispatch();
  });
}

/** An idle thread if the encoding may use one more, or else the one of its own that should finish first. */
function threadFor({ limit }: Job, mayQueue: boolean): Worker | undefined {
  const own = [...threads].filter(([, jobs]) => jobs[0]?.limit === limit);
  if (own.length < limit.threads) {
    // All the threads that this encoding may use boot together.
    fillTo(Math.max(limit.threads, [...threads.values()].filter((jobs) => jobs.length > 0).length + 1));
    for (const [worker, jobs] of threads) if (jobs.length === 0) return worker;
  }
  return mayQueue ? own.find(([, jobs]) => jobs.length < MAX_JOBS_HELD)?.[0] : undefined;
}

function dispatch(): void {
  for (let at = 0; at < waiting.length; ) {
    const job = waiting[at];
    // Threads must fall idle while another encoding waits, or it would never get one.
    const worker = threadFor(
      job,
      waiting.every(({ limit }) => limit === job.limit),
    );
    if (!worker) {
      at++;
      continue;
    }
    waiting.splice(at, 1);
    const jobs = threads.get(worker) ?? [];
    threads.delete(worker);
    threads.set(worker, [...jobs, job]);
    worker.ref();
    worker.postMessage(job.task);
    at = 0;
  }
}

function startWorker(): Worker {
  const worker = new Worker(packagePath('dist/encode/worker.cjs'), {
    workerData: kernelModule(),
    // The parent's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    // Tasks make little garbage, and a small young generation is collected often, which frees shared frames sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  worker.on('message', ({ result, fault }: { result?: unknown; fault?: string }) => {
    const job = threads.get(worker)?.shift();
    if (threads.get(worker)?.length === 0) worker.unref();
    dispatch();
    if (fault === undefined) job?.resolve(result);
    else job?.reject(new Error(fault));
  });
  worker.on('error', (fault) => {
    for (const job of threads.get(worker) ?? []) job.reject(fault);
    threads.delete(worker);
    dispatch();
  });
  worker.unref();
  return worker;
}
