// `gifbuild/encoder` beside other encoders in a Chromium page: what each adds to a site, its time, and its GIF.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { build } from 'rolldown';
import { median, printRow } from './support/harness.js';
import { DELAY_CS, makeReference, measure, WIDTH } from './support/look.js';

const RUNS = 3;
/** What each encoder fetches besides its script. */
const ASSETS = {
  gifbuild: [],
  'gifski-wasm': ['node_modules/gifski-wasm/pkg/gifski_wasm_bg.wasm'],
  gifenc: [],
};

const peerPath = (name) => fileURLToPath(new URL(`peers/${name}`, import.meta.url));
const kilobytes = (bytes) => (bytes / 1024).toFixed(0);

/** Each encoder's minified script and its assets, by the path that a page asks for. */
async function bundleEncoders() {
  const files = new Map();
  console.log('\nWhat a page downloads');
  printRow('', 'KB', 'gzipped');
  for (const [name, assets] of Object.entries(ASSETS)) {
    const input = peerPath(`browser/${name}.js`);
    const { output } = await build({ input, write: false, output: { minify: true } });
    const own = [
      [`/${name}.js`, Buffer.from(output[0].code)],
      ...assets.map((path) => [`/${path.split('/').at(-1)}`, readFileSync(peerPath(path))]),
    ];
    const total = (pack) => kilobytes(own.reduce((sum, [, bytes]) => sum + pack(bytes).length, 0));
    printRow(name, total(Buffer.from), total(gzipSync));
    for (const [path, bytes] of own) files.set(path, bytes);
  }
  return files;
}

async function serve(files) {
  const types = { js: 'text/javascript', wasm: 'application/wasm' };
  const server = createServer(({ url }, response) => {
    response.setHeader('content-type', types[url.split('.').at(-1)] ?? 'text/html');
    response.end(files.get(url));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server;
}

function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  return chromium.launch(executablePath ? { executablePath } : { channel: 'chrome' });
}

/** Runs in the page. The time includes loading and compiling the encoder, but not fetching the frames. */
async function encodeInPage({ name, options, width, height, delayCs }) {
  const pixels = new Uint8Array(await (await fetch('/frames')).arrayBuffer());
  const frameBytes = width * height * 4;
  const frames = Array.from({ length: pixels.length / frameBytes }, (_, index) =>
    pixels.slice(index * frameBytes, (index + 1) * frameBytes),
  );
  const ticksMs = [performance.now()];
  const tick = () => ticksMs.push(performance.now());
  const timer = setInterval(tick);
  const { encode } = await import(`/${name}.js`);
  const bytes = await encode({ width, height, frames, delayCs }, options);
  tick();
  clearInterval(timer);
  const reader = new FileReader();
  reader.readAsDataURL(new Blob([bytes]));
  await new Promise((resolve) => reader.addEventListener('load', resolve));
  return {
    base64: reader.result.split(',')[1],
    seconds: (ticksMs.at(-1) - ticksMs[0]) / 1000,
    pauseMs: Math.max(...ticksMs.slice(1).map((ms, at) => ms - ticksMs[at])),
  };
}

/** Prints one encoder's row, and returns its GIF's size. Each run has a new page, so nothing is warm. */
async function benchEncoder({ browser, url, reference }, label, name, options) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage();
    await page.goto(url);
    const { height } = reference;
    runs.push(await page.evaluate(encodeInPage, { name, options, width: WIDTH, height, delayCs: DELAY_CS }));
    await page.close();
  }
  const gif = join(reference.folder, 'browser.gif');
  writeFileSync(gif, runs[0].base64, 'base64');
  const { bytes, look, psnr } = measure(reference, gif);
  const [seconds, pauseMs] = ['seconds', 'pauseMs'].map((key) => median(runs.map((run) => run[key])));
  printRow(label, seconds.toFixed(2), pauseMs.toFixed(0), kilobytes(bytes), look.toFixed(2), psnr.toFixed(1));
  return bytes;
}

export async function benchBrowser(clips) {
  const files = await bundleEncoders();
  const server = await serve(files);
  const browser = await launchBrowser();
  try {
    for (const clip of clips) {
      const reference = makeReference(clip);
      files.set('/frames', readFileSync(reference.raw));
      const setting = { browser, url: `http://127.0.0.1:${server.address().port}/`, reference };
      console.log(`\n${clip.name}, in Chromium ${browser.version()}`);
      printRow('', 'seconds', 'pause, ms', 'KB', 'look', 'PSNR');
      await benchEncoder(setting, 'gifenc', 'gifenc', { colours: 256 });
      const maxBytes = await benchEncoder(setting, 'gifski-wasm', 'gifski-wasm', { quality: 80 });
      await benchEncoder(setting, 'gifbuild', 'gifbuild', {});
      await benchEncoder(setting, "within gifski's size", 'gifbuild', { maxBytes, loss: 0 });
    }
  } finally {
    await browser.close();
    server.close();
  }
}
