// Reads and compiles the package's WebAssembly.
import { readFileSync } from 'node:fs';
import { packagePath } from './package.ts';

const modules = new Map<string, WebAssembly.Module>();

/** `path` counts from the package's root. Each file is compiled once, so its instances share the optimised code. */
export function wasmModule(path: string): WebAssembly.Module {
  const module = modules.get(path) ?? new WebAssembly.Module(readFileSync(packagePath(path)));
  modules.set(path, module);
  return module;
}
