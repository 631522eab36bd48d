// Bundles the command. Loading a build's hundred small modules one by one takes longer than starting Node.
import { rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';

// The stages of a build, each with all that it imports. A run loads only those that it reaches.
const STAGES = {
  start: /commands[\\/](main|build)\.ts$/,
  jobs: /build[\\/]jobs\.ts$/,
  video: /(build[\\/]render|frames[\\/]video[\\/]render)\.ts$/,
  encode: /build[\\/]shrink\.ts$/,
};

rmSync('dist/bundle', { recursive: true, force: true });
await build({
  input: 'src/cli.ts',
  platform: 'node',
  external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
  output: {
    dir: 'dist',
    // One folder down, as the sources are, so that `packagePath` holds.
    chunkFileNames: 'bundle/[name].js',
    codeSplitting: {
      groups: Object.entries(STAGES).map(([name, test], at) => ({ name, test, priority: 9 - at })),
    },
  },
});
