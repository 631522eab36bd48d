// `gifbuild/encoder` as a user has it: from the packed tarball, through a bundler with no settings, in Chromium.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../support/browser.ts';
import { makeFolder } from '../../support/project.ts';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const FILES = {
  'package.json': '{ "type": "module" }',
  'trials.js': readFileSync(pathOf('trials.js')),
  'clips.ts': readFileSync(pathOf('../../released/clips.ts')),
  'run.js': `import * as encoder from 'gifbuild/encoder';
    import * as trials from './trials.js';
    export const runTrial = (name) => trials[name](encoder);`,
  'page.js': `import { runTrial } from './run.js';
    window.runTrial = runTrial;`,
  'worker.js': `import { runTrial } from './run.js';
    onmessage = ({ data }) => runTrial(data).then(postMessage, reportError);`,
  'use.ts': `import { type EncodeOptions, encodeGif, quantise, type Rgb, TooLargeError } from 'gifbuild/encoder';
    const options: EncodeOptions = { signal: AbortSignal.timeout(1000) };
    const { data: rgba, width, height } = new ImageData(1, 1);
    const { bytes } = await encodeGif({ width, height, frames: [{ rgba, delayCs: 5 }] }, options);
    export const blob = new Blob([bytes]);
    export const colours: Rgb[] = quantise([rgba]);
    // @ts-expect-error: a size is a number
    export const size: string = new TooLargeError(1, 2).smallestBytes;`,
};

const bundles = {};
const server = createServer(({ url }, response) => {
  response.setHeader('content-type', url in bundles ? 'text/javascript' : 'text/html');
  response.end(bundles[url] ?? '<script type="module" src="/page.js"></script>');
});
const folder = makeFolder(FILES);
const browser = await launchBrowser();
const page = await browser.newPage();
const expected = await (await import(pathToFileURL(join(folder, 'trials.js')))).results(
  await import('gifbuild'),
);

beforeAll(async () => {
  const pack = ['pack', '--json', '--ignore-scripts', '--pack-destination', folder];
  const [{ filename }] = Object.values(
    JSON.parse(run(pathOf('../../..'), process.execPath, process.env.npm_execpath, ...pack)),
  );
  // The package's dependencies are left out, since this entry must need none.
  mkdirSync(join(folder, 'node_modules/gifbuild'), { recursive: true });
  run(folder, 'tar', '-xf', filename, '-C', 'node_modules/gifbuild', '--strip-components=1');
  for (const name of ['page.js', 'worker.js']) {
    const onLog = (_, { message }) => expect.fail(message);
    const { output } = await build({ input: join(folder, name), write: false, onLog });
    expect(output).toHaveLength(1);
    bundles[`/${name}`] = output[0].code;
  }

  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
});

afterAll(async () => {
  await browser.close();
  server.close();
});

const PLACES = {
  'a page': (name) => page.evaluate((trial) => window.runTrial(trial), name),
  'a worker': (name) =>
    page.evaluate(
      (trial) =>
        new Promise((resolve, reject) => {
          const worker = new Worker('/worker.js', { type: 'module' });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
          worker.postMessage(trial);
        }),
      name,
    ),
  // The process must also end by itself.
  Node: async (name) => {
    await build({
      input: join(folder, 'run.js'),
      external: ['gifbuild/encoder'],
      output: { file: join(folder, 'node.js') },
    });
    const program = `console.log(JSON.stringify(await (await import('./node.js')).runTrial('${name}')))`;
    return JSON.parse(run(folder, process.execPath, '--input-type=module', '-e', program));
  },
};

describe.each(Object.keys(PLACES))('in %s', (place) => {
  test("every option gives the bytes that Node's threads do", async () => {
    expect(expected.refusal[0]).toBe(true);
    expect(await PLACES[place]('results')).toEqual(expected);
  });

  test('it tells its progress, lets timers run, and can be aborted', async () => {
    const { progress, timerTurns, aborted } = await PLACES[place]('manners');
    expect(progress).toEqual(Array.from({ length: 32 }, (_, index) => (index + 1) / 32));
    expect(timerTurns).toBeGreaterThan(3);
    expect(aborted).toBe('AbortError');
  });
});

test('the page had no shared memory, and the bundle names nothing of Node', async () => {
  expect(await page.evaluate(() => [crossOriginIsolated, typeof SharedArrayBuffer])).toEqual([
    false,
    'undefined',
  ]);
  const entry = readFileSync(join(folder, 'node_modules/gifbuild/dist/encode/index.js'), 'utf8');
  expect(entry).not.toMatch(/^import |\bimport[.(]|\brequire\(|\bprocess\.|\bBuffer\b/m);
});

test("its types need only a browser's", () => {
  const options = ['--strict', '--noEmit', '--module', 'preserve', '--target', 'es2022'];
  expect(
    run(folder, process.execPath, pathOf('../../../node_modules/typescript/bin/tsc'), ...options, 'use.ts'),
  ).toBe('');
});
