// Loads the command's bundles through V8's code cache, which saves about a tenth of a short build. Node 20 has no
// such cache of its own, and allows one only for CommonJS.
//
// As with Python's, the cache lies beside the code, so whoever can change one could change the other. It only saves
// time: where it cannot be written, or does not match, the code is compiled as usual.
//
// V8 saves only the functions that have run, so a cache made by `--help` does little for a build. Each file therefore
// lists the kinds of run that have added to it, and a kind is known by the bundles that it loads.
//
//   | V8's data | the latest kinds (u32 each) | CRC-32 of the source and all before (u32) |
import { createRequire } from 'node:module';
import type { Script } from 'node:vm';

// `import` would also load everything that these modules offer only on demand.
const builtIn = createRequire(import.meta.url);
const { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync }: typeof import('node:fs') =
  builtIn('node:fs');
const { basename, dirname, join }: typeof import('node:path') = builtIn('node:path');
const { fileURLToPath }: typeof import('node:url') = builtIn('node:url');
const vm: typeof import('node:vm') = builtIn('node:vm');
const { crc32 }: typeof import('node:zlib') = builtIn('node:zlib');

/** Raise it when the layout changes, since an upgrade may leave a bundle and its cache as they were. */
const FORMAT = 2;
const KINDS_BYTES = 32 * 4;
const CHECKSUM_BYTES = 4;
type Checksum = (data: Uint8Array) => number;

interface Cache {
  readonly data: Buffer;
  readonly kinds: Uint32Array;
}

const modules = new Map<string, { exports: unknown }>();
const savers: ((kind: number) => void)[] = [];

export function requireCached(url: URL): unknown {
  // By the end of the run, the functions that it needed have been compiled too.
  process.once('exit', () => {
    const names = [...modules.keys()].map((path) => basename(path));
    const kind = crc32(names.sort().join());
    for (const save of savers) ifPossible(() => save(kind));
  });
  return load(fileURLToPath(url));
}

function load(path: string): unknown {
  let module = modules.get(path);
  if (!module) {
    module = { exports: {} };
    modules.set(path, module);
    const [folder, others] = [dirname(path), createRequire(path)];
    const require = (id: string): unknown => (id.startsWith('./') ? load(join(folder, id)) : others(id));
    compile(path).runInThisContext()(module.exports, require, module, path, folder);
  }
  return module.exports;
}

function compile(path: string): Script {
  const source = readFileSync(path);
  const cachePath = join(
    dirname(path),
    'cache',
    `${basename(path)}-${FORMAT}-${process.versions.v8}-${process.arch}`,
  );
  // V8 checks little more than the length of the source, and would crash on damaged data.
  const checksumOf: Checksum = (data) => crc32(data, crc32(source));
  const found = ifPossible(() => readCache(cachePath, checksumOf));
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  const script = new vm.Script(wrapped, { filename: path, cachedData: found?.data });
  const old = script.cachedDataRejected ? undefined : found;
  savers.push((kind) => {
    if (!old?.kinds.includes(kind)) writeCache(cachePath, () => extended(old, script, kind), checksumOf);
  });
  return script;
}

function extended(old: Cache | undefined, script: Script, kind: number): Cache {
  const data = script.createCachedData();
  const kinds = new Uint32Array(KINDS_BYTES / 4);
  kinds.set([kind, ...(old?.kinds.subarray(0, -1) ?? [])]);
  // During a long run, V8 forgets the functions that are not being used.
  return { data: old && old.data.length > data.length ? old.data : data, kinds };
}

function readCache(path: string, checksumOf: Checksum): Cache | undefined {
  const file = readFileSync(path);
  const body = file.subarray(0, -CHECKSUM_BYTES);
  if (file.readUInt32LE(body.length) !== checksumOf(body)) return undefined;
  const kinds = new Uint32Array(new Uint8Array(body.subarray(-KINDS_BYTES)).buffer);
  return { data: body.subarray(0, -KINDS_BYTES), kinds };
}

function writeCache(path: string, make: () => Cache, checksumOf: Checksum): void {
  const temporary = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  // In a package that is read-only, this fails before any time is spent.
  writeFileSync(temporary, '');
  try {
    const { data, kinds } = make();
    const body = Buffer.concat([data, new Uint8Array(kinds.buffer)]);
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(checksumOf(body));
    writeFileSync(temporary, Buffer.concat([body, checksum]));
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
