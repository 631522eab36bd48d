// Usage: npm run bench -- [--only size|speed|scale|browser] VIDEO[@START_SECONDS]...
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { benchBrowser } from './browser.js';
import { benchScale } from './scale.js';
import { benchSize } from './size.js';
import { benchSpeed } from './speed.js';

const PARTS = { size: benchSize, speed: benchSpeed, scale: benchScale, browser: benchBrowser };
const PEERS_DIR = fileURLToPath(new URL('peers', import.meta.url));

function fail(message) {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  options: { only: { type: 'string' } },
  allowPositionals: true,
  strict: false,
});
const chosen = values.only ? [values.only] : Object.keys(PARTS);
if (positionals.length === 0 || !PARTS[chosen[0]])
  fail('Usage: npm run bench -- [--only size|speed|scale|browser] VIDEO[@START_SECONDS]...');

const clips = positionals.map((word) => {
  const [, file, start = 0] = /^(.*?)(?:@([\d.]+))?$/.exec(word);
  const path = resolve(process.env.INIT_CWD ?? '.', file);
  if (!existsSync(path)) fail(`There is no video ${path}.`);
  return { name: parse(file).name, path, startSeconds: Number(start) };
});

const missing = ['ffmpeg', 'gifsicle', 'ssimulacra_main'].filter((tool) => spawnSync(tool, ['--help']).error);
if (missing.length > 0)
  fail(`Install ${missing.join(', ')} first. On Debian: apt-get install ffmpeg gifsicle libjxl-devtools`);
const peers = Object.keys(JSON.parse(readFileSync(`${PEERS_DIR}/package.json`, 'utf8')).dependencies);
if (!peers.every((name) => existsSync(`${PEERS_DIR}/node_modules/${name}`))) {
  const args = [
    process.env.npm_execpath,
    'install',
    '--prefix',
    PEERS_DIR,
    '--no-package-lock',
    '--ignore-scripts',
  ];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0)
    fail('The peers could not be installed.');
}
for (const part of chosen) await PARTS[part](clips);
