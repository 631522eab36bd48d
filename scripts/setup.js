// Installs what is missing and compiles what has changed, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const isInstalled = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
  existsSync(`node_modules/${name}/package.json`),
);

/** A folder's time changes when a file is removed from it. */
function isCompiled() {
  const modifiedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  // The build writes this last.
  const compiledMs = existsSync('dist/cli.cjs') ? modifiedMs('schema/site.json') : 0;
  const inputs = ['src', 'scripts'].flatMap((folder) =>
    ['', ...readdirSync(folder, { recursive: true })].map((name) => join(folder, name)),
  );
  return [...inputs, 'package.json', 'package-lock.json'].every((path) => modifiedMs(path) < compiledMs);
}

if (!isInstalled || !isCompiled()) {
  // Installing compiles too, through the `prepare` script.
  const args = isInstalled ? ['scripts/build.js'] : [process.env.npm_execpath, 'ci', '--include=dev'];
  process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
}
