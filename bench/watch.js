// Times `gifbuild watch` after a caption edit, against a cold build, and follows its memory over 200 edits.
// Usage: node bench/watch.js [speed|memory] [video of at least 5 s]

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, utimesSync } from 'node:fs';
import { get } from 'node:http';
import { extname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { CLI, gifbuild, makeFolder, median, removeBuilt, report, write } from './support/harness.js';

const [PART, VIDEO = fileURLToPath(new URL('../videos/train.mp4', import.meta.url))] = process.argv.slice(2);
const RUNS = 7;
const [WARM_EDITS, EDITS] = [40, 200];
const LIMITS = { draft: 0.25, final: 0.5, heapMb: 4, residentMb: 40 };
/** Loaded into the watcher, to report its memory use when asked. */
const PROBE = "process.on('message', () => { gc(); gc(); process.send(process.memoryUsage()); })";

const root = makeFolder();

function save({ seconds, width, maxBytes }, text) {
  const limit = maxBytes ? `, max_size = ${maxBytes}` : '';
  const spec = `video = { file = 'clip', duration = ${seconds} }
output = { width = ${width}, fps = 18, colours = 'auto', dither = 'auto', loss = 'auto'${limit} }
caption = [{ text = '${text}' }]`;
  write(root, 'sources/a.toml', spec);
}

/** Gives `work` a way to edit the caption. Like the page, it fetches each draft and GIF that it is told of. */
async function watching(size, work) {
  save(size, 'Start');
  gifbuild(root);
  const execArgv = ['--expose-gc', '--import', `data:text/javascript,${encodeURIComponent(PROBE)}`];
  const child = fork(CLI, ['watch', '--port', '0'], {
    cwd: root,
    execArgv,
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  try {
    const [greeting] = await once(createInterface({ input: child.stdout }), 'line');
    const api = `${/http:\S+/.exec(greeting)[0]}api`;
    const [response] = await once(get(`${api}/events`), 'response');
    const lines = createInterface({ input: response })
      .on('error', () => {})
      [Symbol.asyncIterator]();
    const next = async (matches) => {
      for (;;) {
        const { value } = await lines.next();
        const [gif] = value.startsWith('data: ') ? JSON.parse(value.slice(6)).gifs : [];
        if (gif?.state === 'failed') throw new Error('the build failed');
        if (gif && matches(gif)) return gif;
      }
    };
    const take = async (route, more = '') => (await fetch(`${api}/${route}?slug=a${more}`)).arrayBuffer();
    let { built } = await next(({ state }) => state === 'ready');
    const edit = async (text) => {
      const startMs = performance.now();
      save(size, text);
      await next(({ hasDraft }) => hasDraft);
      await take('detail').then(() => take('gif', '&edition=draft'));
      const draftMs = performance.now() - startMs;
      ({ built } = await next((gif) => gif.built.version !== built.version));
      await take('detail').then(() => take('gif'));
      const finalMs = performance.now() - startMs;
      await take('timeline').then(() => take('frame', '&position=0'));
      return { draftMs, finalMs };
    };
    await take('timeline');
    await work(edit, child);
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

async function measureSpeed(maxBytes) {
  const size = { seconds: 5, width: 480, maxBytes };
  save(size, 'Cold');
  const coldMs = median(
    Array.from({ length: RUNS }, () => {
      removeBuilt(root);
      const startMs = performance.now();
      gifbuild(root);
      return performance.now() - startMs;
    }),
  );
  const within = maxBytes ? `within ${maxBytes} bytes` : 'with no limit';
  console.log(
    `A cold build of 5 s at 480 px and 18 fps, ${within}, takes ${coldMs.toFixed(0)} ms (medians of ${RUNS}).`,
  );
  await watching(size, async (edit) => {
    const runs = [];
    for (let run = 0; run < RUNS; run++) runs.push(await edit(`Edit ${run}`));
    for (const kind of ['draft', 'final']) {
      const times = runs.map((run) => run[`${kind}Ms`]);
      report(
        `${kind} / cold build`,
        median(times) / coldMs,
        LIMITS[kind],
        `${median(times).toFixed(0)} ms; the first edit ${times[0].toFixed(0)} ms`,
      );
    }
  });
}

function measureMemory() {
  return watching({ seconds: 1, width: 160 }, async (edit, child) => {
    const memoryAfter = async (edits, word) => {
      for (let number = 0; number < edits; number++) await edit(`${word} ${number}`);
      child.send('memory');
      return (await once(child, 'message'))[0];
    };
    const before = await memoryAfter(WARM_EDITS, 'Warm');
    const after = await memoryAfter(EDITS, 'Edit');
    console.log(`Over ${EDITS} edits of a small GIF, after ${WARM_EDITS} to warm up:`);
    const measures = [
      ['heap and buffers', ({ heapUsed, arrayBuffers }) => heapUsed + arrayBuffers, LIMITS.heapMb],
      ['resident', ({ rss }) => rss, LIMITS.residentMb],
    ];
    for (const [label, bytesOf, limit] of measures) {
      const [from, to] = [before, after].map((usage) => bytesOf(usage) / 1024 ** 2);
      report(`${label}, +MB`, to - from, limit, `${from.toFixed(1)} to ${to.toFixed(1)} MB`);
    }
  });
}

const video = `videos/clip${extname(VIDEO)}`;
write(root, video, readFileSync(VIDEO));
// A video that has only just been written would be waited for.
utimesSync(join(root, video), 1e9, 1e9);
if (PART !== 'memory') for (const maxBytes of [undefined, 1_750_000]) await measureSpeed(maxBytes);
if (PART !== 'speed') await measureMemory();
