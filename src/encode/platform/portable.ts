// The platform of `gifbuild/encoder`, which uses only what pages, web workers and Node all have. There is no pool,
// because threads need shared memory, which a page gets only with special headers.
import { Kernels } from '../tasks/bindings.ts';
import type { Platform } from './types.ts';

/** `scripts/bundle.js` puts the compiled kernels here, so that a user's bundler has no other file to find. */
declare const KERNELS_BASE64: string;

let instance: Kernels | undefined;

/**
 * `quantise` is synchronous, so this must be too. In a page, Chromium allows that for modules of up to 8 MB, and
 * the kernels are under a hundredth of that.
 */
function compileKernels(): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)));
}

/** Uses a message, because browsers delay each timer by 4 ms, and by a second or more in a hidden tab. */
function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      // An open port would keep Node running.
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export const platform: Platform = {
  localKernels: () => (instance ??= new Kernels(compileKernels())),
  allocate: (length) => new ArrayBuffer(length),
  isSame,
  yieldToEventLoop,
};
