import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

/** Encodes in a process that believes it has eight cores, and counts the threads that it starts and keeps busy. */
function threadsUsed(...limits) {
  const program = `
    import { syncBuiltinESMExports } from 'node:module';
    import os from 'node:os';
    os.availableParallelism = () => 8;
    syncBuiltinESMExports();
    const { Worker } = await import('node:worker_threads');
    const { postMessage } = Worker.prototype;
    let [started, mostBusy] = [0, 0];
    const taskCounts = new Map();
    const count = (worker, change) => taskCounts.set(worker, (taskCounts.get(worker) ?? 0) + change);
    process.on('worker', () => started++);
    Worker.prototype.postMessage = function (task) {
      if (!taskCounts.has(this)) this.prependListener('message', () => count(this, -1));
      count(this, 1);
      mostBusy = Math.max(mostBusy, [...taskCounts.values()].filter(Boolean).length);
      postMessage.call(this, task);
    };
    const { encodeFrames } = await import('gifbuild');
    const read = (index, rgba) => rgba.fill(200 + index);
    for (const threads of ${JSON.stringify(limits)}) {
      mostBusy = 0;
      await encodeFrames({ width: 8, height: 8, hasAlpha: false, delaysCs: Array(20).fill(5), read }, { threads });
    }
    console.log(JSON.stringify({ started, mostBusy }));`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' }),
  );
}

test('threads is a cap on how many start', () => {
  expect(threadsUsed(2)).toEqual({ started: 2, mostBusy: 2 });
});

test('it is also a cap on how many work, when more have been started', () => {
  expect(threadsUsed(4, 2)).toEqual({ started: 4, mostBusy: 2 });
});
