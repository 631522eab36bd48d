import { type AnalyseTask, analyseFrame, type FrameAnalysis } from './analyse-frame.ts';
import type { Kernels } from './bindings.ts';
import { type CodedImage, type EncodeTask, encodeFrame } from './encode-frame.ts';

/** One frame's work. It depends on nothing but its fields, so any thread gives the same result. */
export type Task = AnalyseTask | EncodeTask;

export type ResultOf<T extends Task> = T extends AnalyseTask ? FrameAnalysis : CodedImage;

export function runTask<T extends Task>(task: T, kernels: Kernels): ResultOf<T> {
  return (task.kind === 'analyse' ? analyseFrame(task, kernels) : encodeFrame(task, kernels)) as ResultOf<T>;
}
