// Times the preview's Footage view in Chromium, on a two-hour 1080p film with sound and subtitles inside it.
// Usage: node bench/footage.js [video to make the film from]. It needs Linux, and ffmpeg and chromium on PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import {
  CLI,
  ffmpeg,
  gifbuild,
  makeFolder,
  median,
  medianSeconds,
  report,
  run,
  write,
} from './support/harness.js';

const [VIDEO = fileURLToPath(new URL('../videos/train.mp4', import.meta.url))] = process.argv.slice(2);
const [FILM_SECONDS, LOOP_SECONDS] = [7200, 6];
/** They fall at various distances from a key frame. */
const JUMPS_SECONDS = [600.5, 6001.5, 1202.5, 4803, 2403.5, 7004.5, 305.5];
const [STEPS, STEP_PAUSE_MS, REBUILDS] = [45, 60, 5];
const LIMITS = { readShare: 0.1, jump: 1.5, stepMs: 50, dragFrameMs: 20, rebuild: 1.25 };

const root = makeFolder();
const film = join(root, 'videos/film.mkv');
const saveSpec = (start) =>
  write(
    root,
    'sources/a.toml',
    `[video]\nfile = 'film'\nstart = ${start}\nduration = 1.5\n\n[output]\nwidth = 400\n`,
  );

/** Its AC-3 sound means that a browser needs it converted, which is the costly way to play. */
function makeFilm() {
  const loop = join(root, 'loop.mkv');
  ffmpeg(
    ...[
      '-stream_loop',
      -1,
      '-i',
      VIDEO,
      '-f',
      'lavfi',
      '-i',
      'sine',
      '-map',
      '0:v',
      '-map',
      '1',
      '-t',
      LOOP_SECONDS,
    ],
    ...['-vf', 'scale=1920:1080,setsar=1,fps=24', '-pix_fmt', 'yuv420p', '-preset', 'veryfast', '-b:v', '1M'],
    ...['-c:a', 'ac3', loop],
  );
  const clock = (seconds) => `${new Date(seconds * 1000).toISOString().slice(11, 19)},000`;
  const cues = Array.from(
    { length: FILM_SECONDS / 5 },
    (_, at) => `${at + 1}\n${clock(at * 5)} --> ${clock(at * 5 + 3)}\nLine ${at}\n`,
  );
  write(root, 'cues.srt', cues.join('\n'));
  mkdirSync(join(root, 'videos'));
  ffmpeg(
    '-stream_loop',
    FILM_SECONDS / LOOP_SECONDS - 1,
    '-i',
    loop,
    '-i',
    join(root, 'cues.srt'),
    '-c',
    'copy',
    film,
  );
  utimesSync(film, 1e9, 1e9);
}

makeFilm();
saveSpec(3600);
gifbuild(root);
const watcher = spawn(process.execPath, [CLI, 'watch', '--port', '0'], {
  cwd: root,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const output = createInterface({ input: watcher.stdout });
// It comes while the browser starts.
const greeted = once(output, 'line');
const executablePath = process.env.CHROMIUM_PATH ?? run('which', ['chromium']).toString().trim();
const browser = await chromium.launch({ executablePath });

const proc = (name) => readFileSync(`/proc/${watcher.pid}/${name}`, 'utf8');
const runningFfmpegs = () => proc(`task/${watcher.pid}/children`).match(/\d+/g)?.length ?? 0;
/** By the watcher, and by the processes that it has run. */
const bytesRead = () => Number(/rchar: (\d+)/.exec(proc('io'))[1]);

async function untilIdle() {
  for (let quietMs = 0; quietMs < 300; quietMs = runningFfmpegs() > 0 ? 0 : quietMs + 20) await sleep(20);
}

/** Milliseconds from the key's event until another frame has been drawn. */
async function pressForFrame(page, key) {
  await page.evaluate(() => {
    window.drawn = new Promise((resolve) => {
      addEventListener(
        'keydown',
        ({ timeStamp }) => {
          const shown = () => document.getElementById('footage-screen')?.ariaLabel ?? '';
          const before = shown();
          const observer = new MutationObserver(() => {
            if (shown() === before || !shown().includes(' at ')) return;
            observer.disconnect();
            resolve(performance.now() - timeStamp);
          });
          observer.observe(document.body, { subtree: true, attributeFilter: ['aria-label'] });
        },
        { once: true, capture: true },
      );
    });
  });
  await page.keyboard.press(key);
  return page.evaluate(() => window.drawn);
}

async function benchOpening(page) {
  await untilIdle();
  const before = bytesRead();
  const openMs = await pressForFrame(page, '6');
  await untilIdle();
  const [read, size] = [bytesRead() - before, statSync(film).size];
  const detail = `${(read / 1e6).toFixed(0)} of ${(size / 1e6).toFixed(0)} MB; the first frame came in ${openMs.toFixed(0)} ms`;
  report('Share of the film read on opening', read / size, LIMITS.readShare, detail);
}

async function benchJumps(page) {
  const pairs = [];
  for (const seconds of JUMPS_SECONDS) {
    await untilIdle();
    const ownMs =
      1000 *
      medianSeconds(1, () =>
        ffmpeg('-ss', seconds, '-i', film, '-an', '-sn', '-frames:v', 1, '-f', 'null', '-'),
      );
    await page.fill('#footage-time', String(seconds));
    pairs.push([await pressForFrame(page, 'Enter'), ownMs]);
  }
  const detail = pairs.map((pair) => pair.map(Math.round).join('/')).join(' ');
  report(
    "A jump, over ffmpeg's own seek and decode",
    median(pairs.map(([ms, ownMs]) => ms / ownMs)),
    LIMITS.jump,
    `${detail} ms`,
  );
}

/** It goes further than the frames that were ready at the start. */
async function benchSteps(page, key, seconds) {
  await page.fill('#footage-time', String(seconds));
  await pressForFrame(page, 'Enter');
  await untilIdle();
  const times = [];
  for (let step = 0; step < STEPS; step++) {
    times.push(await pressForFrame(page, key));
    await sleep(STEP_PAUSE_MS);
  }
  times.sort((a, b) => a - b);
  const detail = `median ${median(times).toFixed(0)} ms, slowest ${times.at(-1).toFixed(0)} ms`;
  report(`A step with ${key}, 95th percentile in ms`, times[Math.floor(STEPS * 0.95)], LIMITS.stepMs, detail);
}

/** The server is stopped meanwhile, so the handle cannot be waiting for it. */
async function benchDrag(page) {
  await page.click('[aria-label="Zoom to the cut"]');
  await untilIdle();
  const { x, y } = await page.locator('.cut-handle[data-edge=end]').boundingBox();
  await page.mouse.move(x + 5, y + 20);
  await page.mouse.down();
  watcher.kill('SIGSTOP');
  await page.evaluate(() => {
    window.movedMs = [];
    new MutationObserver(() => window.movedMs.push(performance.now())).observe(
      document.querySelector('.cut-handle[data-edge=end]'),
      { attributeFilter: ['style'] },
    );
  });
  await page.mouse.move(x + 305, y + 20, { steps: 60 });
  const movedMs = await page.evaluate(() => window.movedMs);
  watcher.kill('SIGCONT');
  await page.keyboard.press('Escape');
  await page.mouse.up();
  const gaps = movedMs.slice(1).map((ms, at) => ms - movedMs[at]);
  report(
    'Between two moves of a dragged handle, in ms',
    median(gaps),
    LIMITS.dragFrameMs,
    `${movedMs.length} moves for 60 of the mouse`,
  );
}

/** Each rebuild is of the same pictures, from another pass of the loop, so none is cached. */
async function benchRebuilds(page) {
  let start = 3600;
  const rebuildMs = async () => {
    const startMs = performance.now();
    start += LOOP_SECONDS;
    saveSpec(start);
    while (!(await once(output, 'line'))[0].startsWith('built'));
    return performance.now() - startMs;
  };
  await rebuildMs();
  const times = { idle: [], busy: [] };
  for (let round = 0; round < REBUILDS; round++) {
    await untilIdle();
    times.idle.push(await rebuildMs());
    await page.fill('#footage-time', String(900 * (round + 1)));
    await pressForFrame(page, 'Enter');
    await page.keyboard.press('Space');
    await sleep(500);
    times.busy.push(await rebuildMs());
    await page.keyboard.press('Space');
  }
  const [idle, busy] = [median(times.idle), median(times.busy)];
  report(
    'A rebuild while playing and filling the filmstrip',
    busy / idle,
    LIMITS.rebuild,
    `${busy.toFixed(0)} ms against ${idle.toFixed(0)} ms`,
  );
}

async function benchLeaving(page) {
  await page.keyboard.press('Space');
  await sleep(1000);
  const running = runningFfmpegs();
  await page.close();
  await sleep(500);
  report('ffmpegs left 0.5 s after the page closes', runningFfmpegs(), 0, `${running} ran before`);
}

try {
  const [greeting] = await greeted;
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(/http:\S+/.exec(greeting)[0]);
  await page.waitForSelector('#state[data-state=ready]');
  await benchOpening(page);
  await benchJumps(page);
  await benchSteps(page, 'ArrowRight', 1503);
  await benchSteps(page, 'ArrowLeft', 2701);
  await benchDrag(page);
  await benchRebuilds(page);
  await benchLeaving(page);
} finally {
  watcher.kill('SIGCONT');
  watcher.kill();
  await browser.close();
}
