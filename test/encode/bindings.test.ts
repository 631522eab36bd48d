import { expect, test } from 'vitest';
import { kernelModule } from '../../src/encode/platform/load-kernels.ts';
import { Kernels } from '../../src/encode/tasks/bindings.ts';

const PIXELS = new Uint8Array(4 * 4 * 4).fill(255);

function kernelsWithFrame() {
  const kernels = new Kernels(kernelModule());
  kernels.beginFrame(4, 4);
  kernels.put('source', PIXELS);
  return kernels;
}

test('a kernel refuses to run before its input is written', () => {
  const kernels = kernelsWithFrame();
  const { run } = kernels;
  kernels.put('futureChanges', Uint8Array.of(0));
  kernels.put('DURATIONS', Float32Array.of(1));
  run.startPersistence(0, 0, 1);
  expect(() => run.computeWeights()).toThrow('computeWeights reads masking');
  run.computeMasking();
  expect(() => run.computeWeights()).not.toThrow();
});

test('a plane cannot be read once another has taken its memory', () => {
  const kernels = kernelsWithFrame();
  kernels.put('previous', PIXELS);
  kernels.put('denoised', PIXELS);
  expect(() => kernels.run.markUnchanged()).toThrow('markUnchanged reads previous');
  expect(() => kernels.bytes('previous', 4)).toThrow('reads previous');
});

test('nothing carries over from one frame to the next', () => {
  const kernels = kernelsWithFrame();
  kernels.beginFrame(4, 4);
  expect(() => kernels.run.computeMasking()).toThrow('computeMasking reads source');
});

test('any two planes that share an address are known to destroy each other', () => {
  const raw = new WebAssembly.Instance(kernelModule(), { wavefront: { awaitRows() {}, publishRows() {} } })
    .exports;
  raw.setSize(4, 4);
  const planes = Object.keys(raw).filter((name) => /^[a-z]/.test(name) && raw[name].value > 0);
  expect(planes).toContain('denoised');
  for (const first of planes) {
    for (const second of planes.filter((name) => name !== first)) {
      const kernels = kernelsWithFrame();
      kernels.put(first, Uint8Array.of(1));
      kernels.put(second, Uint8Array.of(2));
      const read = () => kernels.bytes(first, 1)[0];
      if (raw[first].value === raw[second].value) expect(read, `${first}, ${second}`).toThrow('out of order');
      else expect(read(), `${first}, ${second}`).toBe(1);
    }
  }
});
