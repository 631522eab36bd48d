// Loads the tracker's kernels, and says what they export. Places are of a middle, in pixels of the frame or in cells.
import { wasmModule } from '../../system/wasm.ts';

interface Exported {
  readonly value: number;
}

export interface Kernels {
  readonly memory: WebAssembly.Memory;
  /** The cells along a side of the window. */
  readonly GRID: Exported;
  /** Gives the address to copy each frame to. Memory does not grow after this. */
  allocateFrame(width: number, height: number): number;

  sampleWindow(x: number, y: number, width: number, height: number): void;
  describeWindow(): void;
  subjectContrast(widthCells: number, heightCells: number): number;

  respond(): void;
  findPeak(lastingShare: number, colourWeight: number, reach: number): void;
  readonly peakX: Exported;
  readonly peakY: Exported;
  readonly peakHeight: Exported;
  heightOf(lane: number): number;

  setSubjectCells(width: number, height: number): void;
  learnLook(xCells: number, yCells: number, inertia: number, rounds: number): void;
  keepFirstLook(): void;
  rememberLook(rate: number): void;

  learnColours(xCells: number, yCells: number, widthCells: number, heightCells: number, rate: number): void;
  trustColours(): void;
  colourLikeness(xCells: number, yCells: number, widthCells: number, heightCells: number): number;
  colourMatch(xCells: number, yCells: number, widthCells: number, heightCells: number): number;

  setSizeModel(columns: number, rows: number): void;
  measureSize(ladder: number, x: number, y: number, width: number, height: number, trust: number): number;
  learnSize(ladder: number, rate: number): void;
}

/** Each instance has its own memory, and so can follow a subject of its own. */
export function createKernels(): Kernels {
  const compiled = wasmModule('dist/tracking/kernels.wasm');
  return new WebAssembly.Instance(compiled).exports as unknown as Kernels;
}
