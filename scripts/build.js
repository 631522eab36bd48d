// Compiles the package into dist/ and schema/.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleAll, bundleAlone } from './bundle.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const KERNELS = join('dist', 'encode', 'kernels.wasm');

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

function isOlderThanAnyIn(file, folder) {
  const builtMs = existsSync(file) ? statSync(file).mtimeMs : 0;
  return readdirSync(folder).some((name) => statSync(join(folder, name)).mtimeMs > builtMs);
}

/** What an earlier build left would be packed too. The kernels are slow to compile, so they stay. */
function clear(folder) {
  for (const path of existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []) {
    if (!KERNELS.startsWith(path)) rmSync(path, { recursive: true });
    else if (path !== KERNELS) clear(path);
  }
}

/** tsc declares all that the libraries' code imports, and users need only what their types do. */
function pruneTypes() {
  const needed = new Set([join('dist', 'index.d.ts'), join('dist', 'gif', 'index.d.ts')]);
  for (const path of needed) {
    for (const [, name] of readFileSync(path, 'utf8').matchAll(/['"](\.[^'"]*)\.ts['"]/g)) {
      needed.add(join(dirname(path), `${name}.d.ts`));
    }
  }
  for (const name of readdirSync('dist', { recursive: true })) {
    if (name.endsWith('.d.ts') && !needed.has(join('dist', name))) rmSync(join('dist', name));
  }
}

clear('dist');
if (isOlderThanAnyIn(KERNELS, 'src/encode/kernels')) {
  node(
    'node_modules/assemblyscript/bin/asc.js',
    ...['--config', 'src/encode/kernels/asconfig.json'],
    ...['--transform', './src/encode/kernels/inline.js'],
  );
}
await bundleAll();
chmodSync('dist/cli.js', 0o755);
node('node_modules/typescript/bin/tsc', '--project', 'scripts/tsconfig.types.json');
pruneTypes();

// Node 20 cannot run the TypeScript that this script imports.
await bundleAlone('scripts/schema.js', 'dist/schema.js');
node('dist/schema.js');
rmSync('dist/schema.js');
