// Loads the encoder's kernels, in Node.
import { wasmModule } from '../../system/wasm.ts';
import { Kernels } from '../tasks/bindings.ts';

let instance: Kernels | undefined;

/** Threads share one module, so that it is compiled and optimised once. */
export function kernelModule(): WebAssembly.Module {
  return wasmModule('dist/encode/kernels.wasm');
}

/** See `Platform`. */
export function localKernels(): Kernels {
  instance ??= new Kernels(kernelModule());
  return instance;
}
