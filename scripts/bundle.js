// Bundles each program that ships. Loading a build's hundred small modules one by one takes longer than
// starting Node. Whatever calls `packagePath` must land one folder down, as its source is.
import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { build } from 'rolldown';
import { bundleDetector } from './bundle-detector.js';

// The stages of a build, each with all that it imports. A run loads only those that it reaches.
const STAGES = {
  core: /build[\\/]build\.ts$/,
  start: /commands[\\/](main|build)\.ts$/,
  jobs: /jobs[\\/]jobs\.ts$/,
  video: /(render[\\/]render|video[\\/]decoder)\.ts$/,
  encode: /shrink[\\/]shrink\.ts$/,
};

// Every build loads these libraries. They are bundled, since a part of each is used and finding them takes time.
const ALWAYS_LOADED = ['commander', 'smol-toml', 'valibot'];
// The bundle is CommonJS, and `require` cannot read an ES module from Yarn's zip files.
const ONLY_ES_MODULES = ['chokidar', 'entities/decode', 'log-update', 'p-queue', 'woff2-encoder/decompress'];
// xterm's packages are mostly source maps.
const BUNDLED = [...ALWAYS_LOADED, ...ONLY_ES_MODULES, '@xterm/headless', '@xterm/addon-unicode11'];

const FOR_NODE = {
  platform: 'node',
  // @xterm/headless names an ES module that it does not have.
  resolve: { mainFields: ['main', 'module'] },
  external: (id, importer) =>
    importer !== undefined &&
    !relative('.', importer).includes('node_modules') &&
    !id.startsWith('.') &&
    !isAbsolute(id) &&
    !BUNDLED.includes(id),
};

/** A plugin that writes the licences of the libraries in a bundle to one file beside it. */
function licences(fileName) {
  return {
    name: 'licences',
    generateBundle() {
      const folders = [...this.getModuleIds()].flatMap(
        (id) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? [],
      );
      const texts = [...new Set(folders)].sort().map((folder) => {
        const { name } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
        // xterm's packages share one licence, and this one leaves it out.
        const home = name === '@xterm/headless' ? join(folder, '..', 'addon-unicode11') : folder;
        const file = readdirSync(home).find((entry) => /^licen[cs]e/i.test(entry));
        return `${name}\n\n${readFileSync(join(home, file), 'utf8')}`;
      });
      this.emitFile({ type: 'asset', fileName, source: texts.join('\n\n') });
    },
  };
}

/** Code from V8's cache cannot call `import()`. The bundler rewrites such a call only if it can tell what is named. */
const noDynamicImports = {
  name: 'no dynamic imports',
  generateBundle(_, bundle) {
    for (const { fileName, code } of Object.values(bundle))
      if (/[^\w.]import\(/.test(code ?? '')) this.error(`${fileName} calls import(); use createRequire`);
  },
};

/** A plugin that writes the entries that are ES modules: the library's, and the command's for scripts that name its file. */
const moduleEntries = {
  name: 'module entries',
  generateBundle(_, bundle) {
    const names = bundle['bundle/index.cjs'].exports.join(', ');
    const source = `import library from './bundle/index.cjs';\nexport const { ${names} } = library;\n`;
    this.emitFile({ type: 'asset', fileName: 'index.js', source });
    this.emitFile({
      type: 'asset',
      fileName: 'cli.js',
      source: "#!/usr/bin/env node\nimport './cli.cjs';\n",
    });
  },
};

export function bundleAlone(input, file, format = 'esm') {
  return build({ ...FOR_NODE, input, output: { file, format, codeSplitting: false } });
}

/** `gifbuild/encoder`: the same encoder on the portable platform, as one file with the kernels inside. */
function bundlePortableEncoder(file) {
  const swapPlatform = {
    name: 'portable platform',
    resolveId(id) {
      if (id.startsWith('node:')) this.error(`the portable encoder must not import ${id}`);
      return id.endsWith('/platform/node.ts') ? resolve('src/encode/platform/portable.ts') : null;
    },
  };
  const KERNELS_BASE64 = JSON.stringify(readFileSync('dist/encode/kernels.wasm', 'base64'));
  return build({
    input: 'src/encode/index.ts',
    plugins: [swapPlatform],
    transform: { define: { KERNELS_BASE64 } },
    output: { file },
  });
}

/** It is loaded by `require` when needed. It is an ES module, which `require` cannot read from Yarn's zip files. */
function bundleTomlParser(dir) {
  return build({
    platform: 'node',
    input: { parser: 'toml-eslint-parser' },
    plugins: [licences('licences.txt')],
    output: { dir, format: 'cjs', entryFileNames: '[name].cjs' },
  });
}

function bundlePage(dir) {
  return build({
    input: { page: 'src/preview/page/main.tsx' },
    plugins: [licences('licences.txt')],
    preserveEntrySignatures: false,
    output: { dir, chunkFileNames: '[name].js', minify: true },
  });
}

export function bundleAll(dir) {
  const groups = Object.entries(STAGES).map(([name, test], at) => ({ name, test, priority: 9 - at }));
  return Promise.all([
    build({
      ...FOR_NODE,
      input: ['src/commands/main.ts', 'src/index.ts'],
      plugins: [licences('bundle/licences.txt'), moduleEntries, noDynamicImports],
      // Less text is parsed sooner. Names are kept, for the sake of bug reports.
      output: {
        dir,
        comments: false,
        minify: true,
        keepNames: true,
        format: 'cjs',
        strict: true,
        dynamicImportInCjs: false,
        entryFileNames: 'bundle/[name].cjs',
        chunkFileNames: 'bundle/[name].cjs',
        codeSplitting: { groups },
      },
    }),
    // The command and its threads start sooner if they do not need the loader of ES modules.
    bundleAlone('src/cli.ts', `${dir}/cli.cjs`, 'cjs'),
    bundleAlone('src/encode/platform/worker.ts', `${dir}/encode/worker.cjs`, 'cjs'),
    bundleDetector(`${dir}/faces`),
    bundleTomlParser(`${dir}/toml`),
    // These run in browsers.
    bundlePortableEncoder(`${dir}/encode/index.js`),
    build({ input: 'src/gif/index.ts', output: { file: `${dir}/gif/index.js` } }),
    bundlePage(`${dir}/preview`),
  ]);
}
