// The README's first picture, from the spec beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gifbuild, makeFolder, REPOSITORY, savePicture } from './workspace.js';

export function makePictures() {
  const root = makeFolder();
  gifbuild(root, 'init');
  const [, spec] = readFileSync(join(REPOSITORY, 'README.md'), 'utf8').match(/^```toml\r?\n(.*?)^```/ms);
  writeFileSync(join(root, 'sources/hello.toml'), spec);
  gifbuild(root, 'build');
  savePicture('hello.gif', readFileSync(join(root, 'output/hello.gif')));
}
