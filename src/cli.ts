#!/usr/bin/env node
// This file is bundled alone. It loads the rest of the command through V8's code cache.

import type * as Main from './commands/main.ts';
import { requireCached } from './system/code-cache.ts';

const { main } = requireCached(new URL('bundle/main.cjs', import.meta.url)) as typeof Main;
let hasEnded = false;
void main(process.argv.slice(2)).then(() => {
  hasEnded = true;
});
// Exiting here skips taking the heap apart. 13 is Node's own status for a program that was left waiting on nothing.
process.once('beforeExit', () => process.exit(hasEnded ? process.exitCode : 13));
