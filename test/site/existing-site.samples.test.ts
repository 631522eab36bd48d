import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Parser from 'rss-parser';
import { expect, test } from 'vitest';
import { gifbuild } from '../support/cli.ts';
import { makeFolder, snapshot } from '../support/project.ts';
import { samplePath } from '../support/samples.ts';
import { checkLinks, TINY_GIF } from '../support/site.ts';

test("a tree in the original system's layout gives a sound site", async () => {
  const files = {};
  for (const [name, text] of Object.entries(snapshot(samplePath('existing-site')))) {
    files[name] = Buffer.from(text, 'latin1');
    if (/\/[^_/][^/]*\.toml$/.test(name)) files[name.replace(/toml$/, 'gif')] = TINY_GIF;
  }
  const root = makeFolder(files);
  const { status, stdout, stderr } = await gifbuild(root, ['site']);
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('35 GIFs; 4 held back');

  const dir = join(root, 'output', '_site');
  const { broken, tried } = checkLinks(dir, 'https://gifs.example.com');
  expect(broken).toEqual([]);
  expect(tried).toBeGreaterThan(3000);

  const feed = (name) => new Parser().parseString(readFileSync(join(dir, name), 'utf8'));
  expect((await feed('index.atom')).items).toHaveLength(35);
  expect((await feed('castle-show/index.atom')).items).toHaveLength(2);
  for (const name of Object.keys(snapshot(dir)).filter((name) => name.endsWith('.atom'))) {
    expect((await feed(name)).title, name).toContain('GIFs');
  }
  expect(readFileSync(join(dir, '_redirects'), 'utf8')).toContain('/tags/ben/ /tags/ben-marigold/ 301');
});
