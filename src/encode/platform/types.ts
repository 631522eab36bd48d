import type { Kernels } from '../tasks/bindings.ts';
import type { ResultOf, Task } from '../tasks/task.ts';

/** Shared by the tasks of one encoding, of which at most `threads` run at once. */
export interface ThreadLimit {
  readonly threads: number;
}

/** All that the encoder needs from where it runs. Nothing here may affect a GIF's bytes. */
export interface Platform {
  /** The calling thread's instance. Every encoding shares it, so nothing left in it survives an `await`. */
  localKernels(): Kernels;
  /** Zeroed memory that every thread can reach. */
  allocate(length: number): ArrayBufferLike;
  /** Whether two arrays of one length hold the same bytes. */
  isSame(a: Uint8Array, b: Uint8Array): boolean;
  /** Lets timers, input and abort signals be seen. */
  yieldToEventLoop(): Promise<void>;
  /** Other threads, if there can be any. */
  readonly pool?: {
    readonly size: number;
    run<T extends Task>(task: T, limit: ThreadLimit): Promise<ResultOf<T>>;
  };
}
