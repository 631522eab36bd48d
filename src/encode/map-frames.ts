// Runs one task for each frame, several at a time, and gathers the results in order.
import { type Clip, FrameWindow } from './clip.ts';
import { platform } from './platform/node.ts';
import { type ResultOf, runTask, type Task } from './tasks/task.ts';

export interface WorkerOptions {
  /** With one, or with no pool, tasks run on the calling thread. */
  readonly threads: number;
  readonly signal: AbortSignal | undefined;
}

export interface FrameMapper<T extends Task> {
  /** The task for a frame is made only once the result this many frames back has been taken. */
  readonly lag?: number;
  /** Whether a frame needs no task, and so has no result. It is asked once, just before the task would be made. */
  skips?(index: number, frames: FrameWindow): boolean;
  /** It may read the frame before `index`, and any later one. Earlier frames have been released. */
  makeTask(index: number, frames: FrameWindow): T;
  takeResult(index: number, result: ResultOf<T>): void;
}

async function runOnThisThread<T extends Task>(task: T): Promise<ResultOf<T>> {
  await platform.yieldToEventLoop();
  return runTask(task, platform.localKernels());
}

export async function mapFrames<T extends Task>(
  clip: Clip,
  workers: WorkerOptions,
  mapper: FrameMapper<T>,
): Promise<void> {
  const frames = new FrameWindow(clip);
  const pool = workers.threads > 1 ? platform.pool : undefined;
  // Two extra tasks wait in the queue, so that a thread which finishes has another at once.
  const maxUnderWay = pool ? Math.min(workers.threads + 2, mapper.lag ?? Infinity) : 1;
  const underWay: (Promise<ResultOf<T>> | undefined)[] = [];
  const start = (index: number): Promise<ResultOf<T>> => {
    const task = mapper.makeTask(index, frames);
    const result = pool ? pool.run(task, workers) : runOnThisThread(task);
    // A fault is thrown when this result is awaited below. Until then it must not count as unhandled.
    result.catch(() => {});
    return result;
  };
  try {
    for (let taken = 0; taken < clip.frameCount; taken++) {
      workers.signal?.throwIfAborted();
      frames.releaseBefore(taken - 1);
      while (underWay.length < maxUnderWay && taken + underWay.length < clip.frameCount) {
        const index = taken + underWay.length;
        underWay.push(mapper.skips?.(index, frames) ? undefined : start(index));
      }
      if (underWay[0]) mapper.takeResult(taken, await underWay[0]);
      else await platform.yieldToEventLoop();
      underWay.shift();
    }
  } finally {
    await Promise.allSettled(underWay);
    frames.releaseBefore(Infinity);
  }
}
