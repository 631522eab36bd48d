// Adds what the current build does to test/released/recorded/. It takes the names of tests, such as `pixels`.
// The tests do the writing, and they refuse to drop a name, or to change a hash under the same ENCODER_VERSION.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

function node(...args) {
  const { status } = spawnSync(process.execPath, args, {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, GIFBUILD_RECORD: '1' },
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
}

const names = process.argv.length > 2 ? process.argv.slice(2) : [''];
node('scripts/build.js');
node(
  'node_modules/vitest/vitest.mjs',
  'run',
  '--project',
  'core',
  ...names.map((name) => `test/released/${name}`),
);
