// Compiles the package into dist/ and schema/. Files are replaced in place, as gifbuild may be running from them.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleAll, bundleAlone } from './bundle.js';
import { bundleFontkit } from './bundle-fontkit.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Each file in dist/, with the folder of its source. */
const KERNELS = new Map([
  [join('encode', 'kernels.wasm'), 'src/encode/kernels'],
  [join('tracking', 'kernels.wasm'), 'src/analysis/tracking/kernels'],
  [join('video', 'kernels.wasm'), 'src/sources/video/decode/kernels'],
]);

// Inside node_modules, so that what runs from here finds the dependencies.
mkdirSync(join('node_modules', '.cache'), { recursive: true });
const scratch = mkdtempSync(join('node_modules', '.cache', 'gifbuild-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

/** Node 20 cannot run the TypeScript that these scripts import. */
async function runScript(name, ...args) {
  await bundleAlone(`scripts/${name}.js`, join(scratch, `${name}.mjs`));
  node(join(scratch, `${name}.mjs`), ...args);
}

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isFile(),
  );
}

/** They are slow to compile, so it is done only after a change. */
function compileKernels(file, folder) {
  const builtMs = existsSync(join('dist', file)) ? statSync(join('dist', file)).mtimeMs : 0;
  if (filesUnder(folder).every((name) => statSync(join(folder, name)).mtimeMs <= builtMs)) return;
  node(
    'node_modules/assemblyscript/bin/asc.js',
    '--config',
    `${folder}/asconfig.json`,
    '--transform',
    './src/encode/kernels/inline.js',
  );
}

/** tsc declares all that the libraries' code imports, and users need only what their types do. */
function declareTypes(folder) {
  const all = join(scratch, 'types');
  node('node_modules/typescript/bin/tsc', '--project', 'scripts/tsconfig.types.json', '--outDir', all);
  const needed = new Set(['index.d.ts', join('gif', 'index.d.ts'), join('encode', 'index.d.ts')]);
  for (const name of needed) {
    cpSync(join(all, name), join(folder, name));
    for (const [, stem] of readFileSync(join(all, name), 'utf8').matchAll(/['"](\.[^'"]*)\.ts['"]/g)) {
      needed.add(join(dirname(name), `${stem}.d.ts`));
    }
  }
}

/** Leaves alone what is unchanged, and removes what an earlier build left, which would be packed too. */
function replaceDist(folder) {
  const names = filesUnder(folder);
  for (const name of names) {
    const [from, to] = [join(folder, name), join('dist', name)];
    if (!existsSync(to) || !readFileSync(from).equals(readFileSync(to))) cpSync(from, to);
  }
  for (const name of filesUnder('dist')) {
    if (!KERNELS.has(name) && !names.includes(name)) rmSync(join('dist', name), { force: true });
  }
  // This also changes its stamp, by which projects know to read their specs afresh.
  for (const name of ['cli.cjs', 'cli.js']) chmodSync(join('dist', name), 0o755);
}

/** The terminal's fonts. Their packages have many more faces. */
function copyFonts(folder) {
  const from = join('node_modules', '@expo-google-fonts', 'jetbrains-mono');
  for (const face of ['400Regular', '700Bold', '400Regular_Italic', '700Bold_Italic'])
    cpSync(join(from, face, `JetBrainsMono_${face}.ttf`), join(folder, `JetBrainsMono_${face}.ttf`));
  cpSync(join(from, 'LICENSE_FONT'), join(folder, 'LICENSE.txt'));
  const symbols = join('node_modules', 'dejavu-fonts-ttf');
  cpSync(join(symbols, 'ttf', 'DejaVuSansMono.ttf'), join(folder, 'DejaVuSansMono.ttf'));
  cpSync(join(symbols, 'LICENSE'), join(folder, 'DejaVu-LICENSE.txt'));
}

for (const [file, folder] of KERNELS) compileKernels(file, folder);
const fresh = join(scratch, 'dist');
await bundleAll(fresh);
await bundleFontkit(join(fresh, 'fontkit'));
await runScript('font-facts', join(fresh, 'fontkit', 'built-in.json'));
copyFonts(join(fresh, 'fonts'));
declareTypes(fresh);
replaceDist(fresh);
await runScript('schema');
