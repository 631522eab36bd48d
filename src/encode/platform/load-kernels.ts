// Reads and compiles the WebAssembly kernels, in Node.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../system/package.ts';
import { Kernels } from '../tasks/bindings.ts';

let compiled: WebAssembly.Module | undefined;
let instance: Kernels | undefined;

/** Threads share one module, so that it is compiled and optimised once. */
export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist/encode/kernels.wasm')));
  return compiled;
}

/** See `Platform`. */
export function localKernels(): Kernels {
  instance ??= new Kernels(kernelModule());
  return instance;
}
