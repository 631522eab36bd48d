// This has a file of its own so that it runs beside the tarball's tests, as it takes as long as they do.
import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { INSTALL_MS, installAndBuild, ROOT } from './support/install.ts';

test('installed from git, it compiles itself and builds a GIF', { timeout: INSTALL_MS }, () => {
  installAndBuild('--allow-git=root', `git+${pathToFileURL(ROOT)}`);
});
